/** Reads the kernel's state as the shell commands that would make it. */
import { z } from 'zod';
import * as shell from './shell.js';
import { linkKinds, type Namespace } from './shell.js';

/** What a command has printed in each namespace. */
export type Outputs = ReadonlyMap<Namespace, string>;

export interface Probe {
  /** A shell command. It must succeed on every switch, also one that lacks what it asks about. */
  readonly command: string;
  /** Whether it also runs in each router's namespace. */
  readonly isPerNamespace: boolean;
  linesIn(outputs: Outputs): string[];
}

const linkList = z.array(
  z.object({
    ifindex: z.number(),
    ifname: z.string(),
    flags: z.array(z.string()),
    address: z.string().optional(),
    master: z.string().optional(),
    mtu: z.number(),
    ifalias: z.string().optional(),
    link: z.string().nullish(),
    link_index: z.number().optional(),
    linkinfo: z
      .object({
        info_kind: z.string().optional(),
        info_data: z.record(z.string(), z.unknown()).optional(),
        info_slave_data: z.record(z.string(), z.unknown()).optional(),
      })
      .optional(),
    addr_info: z.array(z.object({ local: z.string(), prefixlen: z.number() })),
  }),
);
/** `port` names the link that it is stacked on, also if that is in the switch's own namespace. */
export type Link = z.infer<typeof linkList>[number] & { readonly port: string };

export function linksOf(outputs: Outputs): Map<Namespace, Link[]> {
  const lists = new Map(
    [...outputs].map(([namespace, text]) => [namespace, linkList.parse(JSON.parse(text))]),
  );
  const ports = new Map(lists.get('')?.map(({ ifindex, ifname }) => [ifindex, ifname]));
  return new Map(
    [...lists].map(([namespace, list]) => [
      namespace,
      list.map((each) => ({ ...each, port: each.link ?? ports.get(each.link_index ?? 0) ?? '' })),
    ]),
  );
}

export const LINKS: Probe = {
  command: 'ip -d -j address',
  isPerNamespace: true,
  linesIn: (outputs) =>
    [...linksOf(outputs)].flatMap(([namespace, list]) => [
      ...(namespace ? [shell.addNamespace(namespace)] : []),
      ...list.flatMap((link) => linesOf(namespace, link)),
    ]),
};

/** The first makes it. */
export function linesOf(namespace: Namespace, link: Link): string[] {
  const { ifname, flags, address, master, mtu, ifalias, linkinfo } = link;
  const asPort = linkinfo?.info_slave_data;
  const settings = [
    flags.includes('UP') ? 'up' : 'down',
    `mtu ${mtu}`,
    ifalias && shell.alias(ifalias),
    address && `address ${address}`,
    master && `master ${shell.word(master)}`,
    asPort?.learning === false && shell.bridgePort('learning off'),
    asPort?.neigh_suppress === true && shell.bridgePort('neigh_suppress on'),
  ];
  return [
    shell.addLink(namespace, ifname, kindOf(link)),
    ...settings.flatMap((setting) => (setting ? shell.setLink(namespace, ifname, setting) : [])),
    ...link.addr_info.map(({ local, prefixlen }) =>
      shell.address('add', namespace, ifname, `${local}/${prefixlen}`),
    ),
  ];
}

function kindOf({ linkinfo, port }: Link): string {
  const { info_kind: kind = 'device', info_data: data = {} } = linkinfo ?? {};
  if (kind === 'bridge') return linkKinds.bridge;
  if (kind === 'vrf') return linkKinds.vrf(Number(data.table));
  if (kind === 'vlan') return linkKinds.vlan(port, Number(data.id));
  if (kind === 'macvlan') return linkKinds.macvlan(port, String(data.mode));
  if (kind === 'vxlan') {
    const usual = linkKinds.vxlan(Number(data.id), String(data.local));
    return usual.replace(
      'dstport 4789 nolearning',
      `dstport ${Number(data.port)} ${data.learning === false ? 'no' : ''}learning`,
    );
  }
  return `type ${shell.word(kind)}`;
}

const SYSCTLS = [
  'ipv4/ip_forward',
  'ipv6/conf/all/forwarding',
  'ipv4/conf/*/rp_filter',
  'ipv6/conf/*/disable_ipv6',
  'ipv4/conf/*/arp_accept',
  'ipv6/conf/*/accept_untracked_na',
  'ipv6/conf/*/accept_dad',
  'ipv6/conf/*/addr_gen_mode',
];

export function sysctlsIn(text: string): { file: string; value: number }[] {
  return Array.from(text.matchAll(/^(\S+):(\d+)$/gm), ([, file = '', value]) => ({
    file,
    value: Number(value),
  }));
}

export const SYSCTL: Probe = {
  command: `cd /proc/sys/net && grep -sH . ${SYSCTLS.join(' ')}; true`,
  isPerNamespace: true,
  linesIn: (outputs) =>
    [...outputs].flatMap(([namespace, text]) =>
      sysctlsIn(text).map(({ file, value }) =>
        // The loose check, 2, also drops all on a link without an address.
        shell.sysctl(namespace, file, Math.min(value, 1)),
      ),
    ),
};

const lastResorts = [4, 6].map((version): Probe => ({
  command: `ip -N -${version} route show table all type unreachable`,
  isPerNamespace: false,
  linesIn: (outputs) =>
    [...(outputs.get('') ?? '').matchAll(/ default .*table (\d+) .*metric 4278198272/g)].map(
      ([, table = '']) => shell.lastResort('add', version, table),
    ),
}));

/** A switch without security groups needs no nftables. */
const filters: Probe = {
  command: 'nft -n list ruleset bridge 2>/dev/null; true',
  isPerNamespace: true,
  linesIn: (outputs) =>
    [...outputs].flatMap(([namespace, text]) =>
      [...text.matchAll(/^table bridge (vtc-\S+) \{$([^]*?)^\}/gm)].map(
        ([, name = '', body = '']) => {
          const lines = body.split('\n').flatMap((line) => line.trim() || []);
          return shell.replaceTable(
            namespace,
            name,
            lines.map((line) => line.replace(/[^;{,]$/, '$&;')).join(' '),
          );
        },
      ),
    ),
};

/** A new kind of shell command needs a probe here, or it is never seen to be in place. */
export const probes: readonly Probe[] = [LINKS, SYSCTL, ...lastResorts, filters];
