/** A gateway among the operator's interfaces of its VRF. */
import { sharesSubnet } from '../../../overlay/index.js';
import type { Command } from '../../commands/command.js';
import type { Block } from '../../compare/running-config.js';
import type { Conflict, Origin, OurLines } from '../../compare/syntax.js';
import { canonicalOnCisco } from '../cisco-notation.js';

const ADDRESS = /^(ip|ipv6) address ([\da-f.:]+\/\d+)( secondary)?(.*)$/;

interface Address {
  readonly line: string;
  readonly family: string;
  readonly prefix: string;
  readonly isSecondary: boolean;
  /** With the space before them. */
  readonly attributes: string;
}

function addressesIn(lines: Iterable<string>): Address[] {
  return [...lines].flatMap((line) => {
    const [, family, prefix = '', secondary, attributes = ''] = ADDRESS.exec(line) ?? [];
    return family ? { line, family, prefix, isSecondary: !!secondary, attributes } : [];
  });
}

/** What a configuration has for one VRF. */
interface Vrf {
  readonly interfaces: Block[];
  /** By `ip` or `ipv6`: the tags, as attributes, if it advertises its subnets by their tags alone. */
  readonly tags: Map<string, string[]>;
}

const indexes = new WeakMap<Block, Map<string, Vrf>>();

function vrfOf({ children }: Command, config: Block): Vrf | undefined {
  const index = indexes.get(config) ?? vrfsIn(config);
  indexes.set(config, index);
  return index.get(children.find(({ line }) => line.startsWith('vrf member '))?.line ?? '');
}

function vrfsIn(config: Block): Map<string, Vrf> {
  const vrfs = new Map<string, Vrf>();
  const named = (name: string): Vrf => {
    const vrf = vrfs.get(`vrf member ${name}`) ?? { interfaces: [], tags: new Map() };
    vrfs.set(`vrf member ${name}`, vrf);
    return vrf;
  };
  for (const each of config.matching(/^interface /)) {
    const name = each.valueOfLine(/^vrf member (\S+)$/);
    if (name) named(name).interfaces.push(each);
  }
  const entries = config.matching(/^route-map (?!vtc-)\S+ permit /);
  for (const vrf of config.matching(/^router bgp /).flatMap((each) => each.matching(/^vrf /))) {
    for (const [family, version] of Object.entries({ ip: 4, ipv6: 6 })) {
      const map = vrf
        .get(`address-family ipv${version} unicast`)
        ?.valueOfLine(/^redistribute direct (route-map \S+)$/);
      const own = map ? entries.filter(({ text }) => text.startsWith(`${map} `)) : [];
      const tags = own.flatMap((each) => each.valueOfLine(/^match( tag \d+)$/) ?? []);
      if (tags.length === own.length) named(vrf.text.slice(4)).tags.set(family, tags);
    }
  }
  return vrfs;
}

/**
 * An adopted gateway keeps its tag when its address changes. One that is made gets the tag on which
 * the route map of its VRF matches, if it was adopted or another interface there has that tag.
 */
export function withTags(gateway: Command, config: Block, origin: Origin | undefined): Command {
  const vrf = vrfOf(gateway, config);
  const shown = addressesIn(config.get(gateway.line)?.keys() ?? []);
  const attributesOf = ({ family, prefix }: Address): string => {
    const present = shown.filter((each) => each.family === family && !each.isSecondary);
    const earlier = present.find((each) => each.prefix === prefix) ?? present[0];
    if (earlier && (origin !== 'added' || !earlier.attributes)) return earlier.attributes;
    const tags = vrf?.tags.get(family) ?? [];
    if (earlier) return tags.find((each) => each === earlier.attributes) ?? '';
    const isInUse = (tag: string): boolean =>
      !!vrf?.interfaces.some((each) =>
        addressesIn(each.keys()).some(({ attributes }) => attributes.endsWith(tag)),
      );
    return tags.length === 1
      ? (tags.find((each) => origin === 'adopted' || isInUse(each)) ?? '')
      : '';
  };
  const children = gateway.children.map((child) => {
    const [wanted] = child.line.startsWith('ip') ? addressesIn([canonicalOnCisco(child.line)]) : [];
    return wanted?.attributes === ''
      ? { ...child, line: child.line + attributesOf(wanted) }
      : child;
  });
  return { ...gateway, children };
}

/** An address of the operator's that lies in the subnet of a new gateway, or the reverse. */
export function overlapWith(
  gateway: Command,
  config: Block,
  lines: OurLines,
): Conflict | undefined {
  const wanted = addressesIn(gateway.children.map(({ line }) => canonicalOnCisco(line)));
  for (const port of vrfOf(gateway, config)?.interfaces ?? []) {
    for (const { line, prefix } of lines.has(port) ? [] : addressesIn(port.keys())) {
      const own = wanted.find((each) => sharesSubnet(each.prefix, prefix));
      if (!own) continue;
      const reason = `overlaps the ${own.prefix} of "${gateway.line}" in the same VRF`;
      return { path: `${port.text} / ${line}`, reason, isFinal: true };
    }
  }
  return undefined;
}
