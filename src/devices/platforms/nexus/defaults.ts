/** What is in force on NX-OS though it is not shown: defaults, and what a block inherits. */
import { negationOf } from '../../commands/command.js';
import type { Block } from '../../compare/running-config.js';
import type { Place } from '../../compare/syntax.js';
import { type DefaultTable, isDefaultIn, lineageOf } from '../inheritance.js';

const PORT = /^interface (ethernet|port-channel)[\d/]+$/;
const PROFILE_TYPES = ['ethernet', 'port-channel', 'interface-vlan', 'tunnel'];

/** They show only with `show running-config all`. */
const DEFAULTS: DefaultTable = [
  [/^mtu 1500$/, /^interface (ethernet|port-channel|vlan|bdi)[\d/]+$/],
  [/^((speed|duplex|negotiate) auto|lacp min-links 1)$/, PORT],
  [/^(lldp (transmit|receive)|snmp trap link-status)$/, PORT],
  [/^switchport (mode access|(trunk native|access) vlan 1)$/, PORT, /^no switchport$/],
  [/^spanning-tree port type normal$/, PORT, /^spanning-tree port type (edge|network) default$/],
  [/^(ip|ipv6) redirects$/, /^interface \S+$/],
  [/^cdp enable$/, /^(interface \S+)?$/],
  [/^state active$/, /^(vlan|bridge-domain) \d+$/],
  [/^maximum-paths( [a-z]+)? 1$/, /^router bgp /],
  [/^timers 60 180$/, /^router bgp .* neighbor \S+$/, /^timers bgp /],
];

/** Whether these are the default may depend on the model, the release or a hidden line. So they are sent. */
const USUAL_DEFAULTS = [
  /no .*|shutdown|switchport|feature fabric forwarding/,
  /mtu 1500|(speed|duplex|negotiate) auto|lacp min-links 1|timers 60 180/,
  /switchport (mode access|(trunk native|access) vlan 1)|snmp trap link-status/,
  /spanning-tree (port type normal|(cost|link-type) auto|port-priority 128)/,
  /spanning-tree (mode rapid-pvst|bridge assurance)/,
  /lacp (graceful-convergence|suspend-individual)|autostate|bfd echo|hsrp version 1/,
  /ip ospf (hello-interval 10|(priority|transmit-delay) 1)/,
  /delay restore (30|interface-vlan 10)|(role |system-)priority 32667|graceful consistency-check/,
  /graceful-restart|source-interface hold-down-time 180/,
];
export const MAY_BE_HIDDEN = new RegExp(
  `^(${USUAL_DEFAULTS.map(({ source }) => source).join('|')})$`,
  'i',
);

/** Of a canonical line that has no rival in its mode. */
export function isDefault(place: Place, line: string): boolean {
  const { syntax } = place;
  if (!(line === 'shutdown' ? startsShut(place) : isDefaultIn(DEFAULTS, place, line))) return false;
  const setting = syntax.settingOf(line, false)?.name;
  const isAbout = (other: string): boolean =>
    setting ? syntax.settingOf(other, false)?.name === setting : other === negationOf(line);
  const [inherited = line] = withInherited(place).flatMap((each) =>
    [...each.keys()].filter(isAbout),
  );
  return inherited === line;
}

function startsShut({ root, block, modes }: Place): boolean {
  const isSwitchport =
    /^interface Ethernet[\d/]+$/.test(modes.join()) && !block?.has('no switchport');
  return isSwitchport && root.has('system default switchport shutdown');
}

/** A mode's block, and then its enabled port profiles or its peer templates. The first to set a thing wins. */
export function withInherited({ block, root }: Place): Block[] {
  return lineageOf(block, (line) => {
    const [, kind, name] = /^inherit (port-profile|peer|peer-session) (\S+)$/.exec(line) ?? [];
    if (!kind || !name) return undefined;
    if (kind !== 'port-profile')
      return root.matching(/^router bgp /)[0]?.get(`template ${kind} ${name}`);
    return PROFILE_TYPES.map((type) => root.get(`port-profile type ${type} ${name}`)).find(
      (profile) => profile?.has('state enabled'),
    );
  });
}
