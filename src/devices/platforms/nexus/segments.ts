/** The VLANs and VNIs that an NX-OS configuration uses or names. */
import { unitKey } from '../../commands/units.js';
import type { Block } from '../../compare/running-config.js';
import type { Segment } from '../../compare/syntax.js';
import { PEER_LINK } from './fabric-commands.js';

/** How many VLANs `system vlan N reserve` sets aside. */
const RESERVED_VLANS = 128;

export function segmentsIn(config: Block): Segment[] {
  const numberOf = (text: string | undefined): number | undefined =>
    text ? Number(text) : undefined;
  const own = [...config].flatMap(([line, block]): Segment | [] => {
    const vlan = numberOf(/^(?:vlan |bridge-domain |interface (?:Vlan|Bdi))(\d+)$/.exec(line)?.[1]);
    const hasVni = vlan !== undefined || line.startsWith('vrf context ');
    const vni = numberOf(
      hasVni
        ? block.valueOfLine(/^(?:vn-segment|member vni|vni) (\d+)/)
        : /^vni (\d+)$/.exec(line)?.[1],
    );
    const makesVlan = /^(vlan|bridge-domain) /.test(line);
    return vlan === 1 || (vlan ?? vni) === undefined ? [] : { line, vlan, vni, makesVlan };
  });
  const members = ['interface nve1', 'evpn'].flatMap((mode) =>
    [...(config.get(mode)?.keys() ?? [])].flatMap((line): Segment | [] => {
      const vni = numberOf(/^(?:member )?vni (\d+)/.exec(line)?.[1]);
      return vni === undefined ? [] : { line: unitKey([mode], line), vni };
    }),
  );
  return [...own, ...members, ...vlansNamedIn(config)];
}

/** VLANs that the switch keeps for itself, that a port would join at once, or that have a mapping or a policy. */
function vlansNamedIn(config: Block): Segment[] {
  const first = Number(config.valueOfLine(/^system vlan (\d+) reserve$/));
  const reserved = Array.from({ length: first ? RESERVED_VLANS : 0 }, (_, i) => first + i);
  const ports = config.matching(/^(interface|port-profile) /);
  const named = ports.flatMap((port) =>
    port
      .matching(/^switchport ((access|trunk native) vlan|vlan mapping \d+) \d+$/)
      .flatMap(({ text }) =>
        (text.match(/\d+/g) ?? []).map((vlan) => ({
          line: unitKey([port.text], text),
          vlan: Number(vlan),
        })),
      ),
  );
  return [
    ...reserved.map((vlan) => ({ line: `vlan ${vlan}`, vlan, makesVlan: true })),
    ...named,
    ...ports.flatMap(vlansAllowedSingly),
    ...[...config.keys()].flatMap(vlansWithPolicy),
  ].filter(({ vlan }) => !config.has(`vlan ${vlan}`));
}

/** What these lines say of a VLAN holds as soon as it is made. A range is meant for any VLAN. */
function vlansWithPolicy(line: string): (Segment & { vlan: number })[] {
  const list = /^vlan (?:configuration|filter \S+ vlan-list) (\d[\d, -]*)$/.exec(line)?.[1];
  const singles = (list?.split(',') ?? []).filter((each) => /^ *\d+ *$/.test(each));
  return singles.map((vlan) => ({ line, vlan: Number(vlan) }));
}

/** A range is meant for any VLAN, and so is a peer link. A member only repeats its channel. */
function vlansAllowedSingly(port: Block): (Segment & { vlan: number })[] {
  const start = 'switchport trunk allowed vlan add ';
  if (port.has(PEER_LINK) || port.valueOfLine(/^channel-group (\d+)/)) return [];
  return [...port.keys()].flatMap((line) => {
    const vlan = line.startsWith(start) ? Number(line.slice(start.length)) : 0;
    return vlan && !port.has(`${start}${vlan - 1}`) && !port.has(`${start}${vlan + 1}`)
      ? { line: unitKey([port.text], line), vlan }
      : [];
  });
}
