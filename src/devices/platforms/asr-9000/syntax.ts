/** How IOS XR shows its configuration, and what its lines mean. */
import {
  type Block,
  bothWays,
  canonicalized,
  parseIndented,
} from '../../compare/running-config.js';
import {
  type Place,
  type Segment,
  settingIn,
  type SettingTable,
  type Syntax,
} from '../../compare/syntax.js';
import { canonicalOnCisco, numbersIn } from '../cisco-notation.js';
import { isDefault, MAY_BE_HIDDEN } from './defaults.js';
import { LAYERS } from './fabric-commands.js';
import { outerTagsOf } from './sub-interfaces.js';
import { adapted, takeoverOf } from './takeover.js';

/** A route policy is text up to `end-policy`, not a tree of modes. */
export const POLICY = /^route-policy \S+$/;

const TOP_SETTINGS: SettingTable = [[/^interface \S+\.\d+(?=$| l2transport$)/, 'exclusive']];

const SETTINGS: SettingTable = [
  [/^description(?= )/, 'label'],
  [/^(mtu|speed|bundle minimum-active links|ebgp-multihop|maximum-prefix)(?= )/, 'tuning'],
  [/^timers(?= \d+ \d+)|^maximum-paths [a-z]+(?= \d+$)/, 'tuning'],
  [/^(no )?shutdown$/, 'tuning', 'shutdown'],
  [/^route-policy \S+ (in|out)$/, 'forwarding', 'route-policy $1'],
  [
    /^(source-interface|update-source|mac-address|overlay-encapsulation)(?= \S+$)|^bundle id(?= )/,
    'forwarding',
  ],
  [/^(rd|remote-as|encapsulation-type|routed interface)(?= \S+$)/, 'exclusive'],
  [/^(encapsulation|identifier)(?= )|^redistribute connected(?= |$)/, 'exclusive'],
  [/^(host-reachability|rewrite( egress)?|(import from|export to) default-vrf)(?= )/, 'exclusive'],
  [/^(mcast-group|ingress-replication)( |$)/, 'exclusive', 'replication'],
  [/^ipv4 address(?! .* secondary)(?= )/, 'exclusive'],
];

const CONTAINERS =
  /^(l2vpn|evpn|redundancy|iccp|bridge group \S+|router (static|bgp \S+)|interface Bundle-Ether\d+)$/;

export const syntax: Syntax = {
  layers: LAYERS,
  indent: ' ',
  canonical,
  settingOf: (line, isTop) => settingIn(isTop ? TOP_SETTINGS : SETTINGS, line),
  implies: (place, line) => !!place.block && isDefault(place, canonical(line)[0] ?? line),
  mayBeHidden: MAY_BE_HIDDEN,
  program: POLICY,
  takeoverOf,
  usersOf,
  container: CONTAINERS,
  segmentsIn,
  adapted,
};

export function parseRunningConfig(text: string): Block {
  const plain = text.replace(/^banner \S+ (\S)[^]*?\1/gm, '').replace(/^end-policy/gm, '  $&');
  return canonicalized(parseIndented(plain), syntax);
}

/** It may print the defaults that end a line. */
function canonical(written: string): string[] {
  const line = canonicalOnCisco(written)
    .replace(/^(maximum-prefix \d+) 75$/, '$1')
    .replace(/^(mcast-group \S+) 0\.0\.0\.0$/, '$1')
    .replace(/^(bundle id \d+)$/, '$1 mode on');
  return bothWays(line.replace(/^route-target (?=\S+$)/, '$&both '));
}

function usersOf(place: Place, line: string): Block[][] | undefined {
  const ports = place.modes.length === 0 ? place.root.matching(/^interface /) : [];
  const having = (test: (line: string) => boolean): Block[][] =>
    ports.flatMap((port) =>
      [...port].flatMap(([each, block]) => (test(each) ? [[port, block]] : [])),
    );
  if (line.startsWith('vrf '))
    return place.modes.length === 0 ? having((each) => each === line) : undefined;
  if (!CONTAINERS.test(line)) return undefined;
  const bundle = `bundle id ${/Bundle-Ether(\d+)/.exec(line)?.[1] ?? ''} `;
  const inside = [...(place.inside(line).block?.values() ?? [])].map((each) => [each]);
  return [...inside, ...having((each) => each.startsWith(bundle))];
}

/** A VLAN is the number of an EVI, of a BVI and of sub-interfaces, and by default their tag. */
function segmentsIn(config: Block): Segment[] {
  const found = (mode: string, pattern: RegExp, kind: 'vlan' | 'vni'): Segment[] =>
    [...((mode ? config.get(mode) : config)?.keys() ?? [])].flatMap((line) => {
      const list = pattern.exec(line)?.[1];
      const key = mode ? `${mode}\n${line}` : line;
      return list ? numbersIn(list).map((number) => ({ line: key, [kind]: number })) : [];
    });
  return [
    ...found('', /^interface (?:BVI|\S+\.)(\d+)/, 'vlan'),
    ...config.matching(/^interface /).flatMap(tagsOf),
    ...found('evpn', /^evi (\d+)$/, 'vlan'),
    ...found('evpn', /^evi (\d+)$/, 'vni'),
    ...found('interface nve1', /^member vni (\d+(?:-\d+)?)$/, 'vni'),
  ];
}

/** They count under the line of the sub-interface, which tells ours from the operator's. */
function tagsOf(port: Block): Segment[] {
  return outerTagsOf(port).map((vlan) => ({ line: port.text, vlan }));
}
