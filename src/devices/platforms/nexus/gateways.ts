/** The tag on a gateway's address, by which the operator's route map advertises its subnet. */
import type { Command } from '../../commands/command.js';
import type { Block } from '../../compare/running-config.js';
import type { Origin } from '../../compare/syntax.js';
import { canonicalOnCisco } from '../cisco-notation.js';
import { type Address, addressesIn, interfacesBeside, vrfOf } from '../vrf-addresses.js';

const indexes = new WeakMap<Block, Map<string, string[]>>();

/** As attributes. None, unless the VRF advertises the subnets of that family by their tags alone. */
function tagsPassed(config: Block, gateway: Command, family: string): string[] {
  const index = indexes.get(config) ?? tagsIn(config);
  indexes.set(config, index);
  return index.get(`vrf ${vrfOf(gateway) ?? ''} ${family}`) ?? [];
}

function tagsIn(config: Block): Map<string, string[]> {
  const index = new Map<string, string[]>();
  const entries = config.matching(/^route-map (?!vtc-)\S+ permit /);
  for (const vrf of config.matching(/^router bgp /).flatMap((each) => each.matching(/^vrf /))) {
    for (const [family, version] of Object.entries({ ip: 4, ipv6: 6 })) {
      const map = vrf
        .get(`address-family ipv${version} unicast`)
        ?.valueOfLine(/^redistribute direct (route-map \S+)$/);
      const own = map ? entries.filter(({ text }) => text.startsWith(`${map} `)) : [];
      const tags = own.flatMap((each) => each.valueOfLine(/^match( tag \d+)$/) ?? []);
      if (tags.length === own.length) index.set(`${vrf.text} ${family}`, tags);
    }
  }
  return index;
}

/**
 * An adopted gateway keeps its tag when its address changes. One that is made gets the tag on which
 * the route map of its VRF matches, if it was adopted or another interface there has that tag.
 */
export function withTags(gateway: Command, config: Block, origin: Origin | undefined): Command {
  const shown = addressesIn(config.get(gateway.line)?.keys() ?? []);
  const attributesOf = ({ family, prefix }: Address): string => {
    const present = shown.filter((each) => each.family === family && !each.isSecondary);
    const earlier = present.find((each) => each.prefix === prefix) ?? present[0];
    if (earlier && (origin !== 'added' || !earlier.attributes)) return earlier.attributes;
    const tags = tagsPassed(config, gateway, family);
    if (earlier) return tags.find((each) => each === earlier.attributes) ?? '';
    const isInUse = (tag: string): boolean =>
      interfacesBeside(gateway, config).some((each) =>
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
