/**
 * Deleting a link or a namespace takes much with it: its settings and addresses, what is stacked on
 * it, the membership of its ports, and FRR's blocks for it. A reading has all that again below the
 * line that makes it, so that a put-back restores it whoever set it, and can be verified.
 */
import { Block } from '../../compare/running-config.js';
import type { OperatorsNames } from './operators-names.js';
import { type Link, linesOf, linksOf, type Outputs, sysctlsIn } from './probes.js';
import * as shell from './shell.js';
import { FRR, type Namespace } from './shell.js';

/** The kernel derives it from the MAC address: RFC 4291, appendix A. */
const DERIVED_ADDRESS = /^ip( -n \S+)? address add fe80::\w*:\w*ff:fe\w\w:\w+\/64 /;

/** Options of which intent says nothing, by the kind of link, with the kernel's defaults. */
const OPTIONS: Readonly<Partial<Record<string, Record<string, number | boolean>>>> = {
  bridge: {
    ...{ ageing_time: 30000, forward_delay: 1500, priority: 32768, stp_state: 0 },
    ...{ mcast_snooping: 1, mcast_querier: 0, vlan_filtering: 0 },
  },
  bridge_slave: { flood: true, mcast_flood: true, guard: false, hairpin: false, isolated: false },
  vxlan: { ttl: 0 },
};

/** These two are comments to the shell. They keep what a reading has in the controller's terms. */
export const namedNote = (name: string): string => `# named ${name}`;
export const tableNote = (table: string): string => `# table ${table}`;

/** The outputs have the controller's names, as the lines of `config` that get dependents. */
export function addDependents(
  config: Block,
  outputs: { readonly links: Outputs; readonly sysctls: Outputs },
  names: OperatorsNames,
): void {
  const frr = frrBlocksIn(config);
  const describe = (block: Block, name: string, frrKey: string): void => {
    const theirs = names.get(name);
    if (theirs) block.enter(namedNote(theirs));
    const blocks = frr.get(frrKey);
    if (blocks) block.set(FRR, blocks);
  };
  for (const [namespace, links] of linksOf(outputs.links)) {
    const sysctls = groupedBy(
      sysctlsIn(outputs.sysctls.get(namespace) ?? ''),
      ({ file }) => /\/conf\/(?!all\/|default\/)([^/]+)/.exec(file)?.[1],
    );
    const enterSysctls = (block: Block | undefined, name?: string): void => {
      for (const { file, value } of sysctls.get(name) ?? [])
        block?.enter(shell.sysctl(namespace, file, value));
    };
    const router = namespace ? config.get(shell.addNamespace(namespace)) : undefined;
    enterSysctls(router);
    const members = groupedBy(links, ({ master }) => master);
    const stacked = groupedBy(links, (each) => (isStacked(each) ? each.link : undefined));
    const blockOf = (link: Link): Block => {
      const [line = ''] = linesOf(namespace, link);
      return namespace && isPort(link)
        ? new Block(shell.setLink('', link.ifname, `netns ${shell.word(namespace)}`))
        : config.enter(line);
    };
    for (const link of links) {
      const { ifname: name, linkinfo } = link;
      const block = blockOf(link);
      enterSysctls(block, name);
      const isVrf = linkinfo?.info_kind === 'vrf';
      const lines = [
        ...stateOf(namespace, link),
        // A link that leaves a VRF loses its IPv6 addresses.
        ...(members.get(name) ?? []).flatMap((member) =>
          stateOf(namespace, member).filter((line) => isVrf || isMembership(line)),
        ),
      ];
      for (const line of lines) block.enter(line);
      for (const upper of (stacked.get(names.get(name) ?? name) ?? []).map(blockOf))
        if (upper !== block) block.set(upper.text, upper);
      describe(block, name, isVrf ? `vrf ${name}` : `interface ${name} ${namespace}`);
      router?.set(block.text, block);
    }
    if (router) describe(router, namespace, `vrf ${namespace}`);
  }
}

function stateOf(namespace: Namespace, link: Link): string[] {
  const { info_kind: kind = '', info_data: data, info_slave_data: asPort } = link.linkinfo ?? {};
  const options = [...optionsOf(kind, data), ...optionsOf('bridge_slave', asPort)];
  return [
    ...linesOf(namespace, link).slice(1),
    ...options.map((option) => shell.setLink(namespace, link.ifname, option)),
  ].filter((line) => !DERIVED_ADDRESS.test(line));
}

function optionsOf(kind: string, shown: Record<string, unknown> = {}): string[] {
  return Object.entries(OPTIONS[kind] ?? {}).flatMap(([name, usual]) => {
    const value = shown[name];
    if (typeof value !== typeof usual || value === usual) return [];
    return `type ${kind} ${name} ${typeof value === 'number' ? value : value ? 'on' : 'off'}`;
  });
}

function isMembership(line: string): boolean {
  return /^ip( -n \S+)? link set dev \S+ (master|type bridge_slave) /.test(line);
}

/** It cannot be made, only moved. */
function isPort({ linkinfo }: Link): boolean {
  return (linkinfo?.info_kind ?? 'veth') === 'veth';
}

function isStacked({ linkinfo }: Link): boolean {
  return ['vlan', 'macvlan'].includes(linkinfo?.info_kind ?? '');
}

/** The block of each VRF and of each interface, below a `vtysh` of its own. */
function frrBlocksIn(config: Block): Map<string, Block> {
  const found = new Map<string, Block>();
  for (const [line, block] of config.get(FRR) ?? []) {
    const [, kind, name = '', vrf = ''] = /^(vrf|interface) (\S+)(?: vrf (\S+))?$/.exec(line) ?? [];
    const lines = kind ? [...block].filter(([each]) => !each.startsWith('netns ')) : [];
    if (lines.length === 0) continue;
    const top = new Block(FRR);
    for (const [each, below] of lines) top.enter(line).set(each, below);
    found.set(kind === 'vrf' ? line : `interface ${name} ${vrf}`, top);
  }
  return found;
}

function groupedBy<Item, Key>(
  items: readonly Item[],
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
