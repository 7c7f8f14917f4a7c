/**
 * The shell commands of a Linux switch. The renderer and the driver both spell them here, so that
 * what is read back from the kernel compares as text.
 */
import { createHash } from 'node:crypto';
import type { Underlay } from '../../../overlay/index.js';
import { type Command, mode, type Part, TEMPLATE_LAYERS } from '../../commands/command.js';
import type { Rendering } from '../../commands/render.js';

/** The name of a network namespace; empty for the switch's own. */
export type Namespace = string;

/** A link's name has 15 characters at most, so these go by VNI and not by any user's name. */
export const vrfOf = (id: number): string => `vrf${id}`;
export const bridgeOf = (id: number): string => `br${id}`;
export const tunnelOf = (id: number): string => `vx${id}`;

/** A VRF's routing table, above those that operators and the kernel use. */
export const tableOf = (id: number): number => 100_000_000 + id;

/** The link that carries one network on a port. */
export function subinterfaceOf(port: string, vlan: number): string {
  const name = `${port}.${vlan}`;
  if (name.length <= 15) return name;
  return `p${createHash('sha256').update(port).digest('hex').slice(0, 9)}.${vlan}`;
}

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A name as one word of the shell. The kernel lets a link's name have nearly any character. */
export function word(name: string): string {
  return /^[\w./:-]+$/.test(name) ? name : quoted(name);
}

export function ip(namespace: Namespace): string {
  return namespace ? `ip -n ${word(namespace)}` : 'ip';
}

export function addNamespace(name: string): string {
  return `ip netns add ${word(name)}`;
}

/** It runs beside the underlay, where a tunnel's socket and a sub-interface's port then stay. */
export function addLink(namespace: Namespace, name: string, kind: string): string {
  return `ip link add name ${word(name)}${namespace && ` netns ${word(namespace)}`} ${kind}`;
}

export const linkKinds = {
  bridge: 'type bridge',
  vrf: (table: number): string => `type vrf table ${table}`,
  vxlan: (id: number, local: string): string =>
    `type vxlan id ${id} local ${local} dstport 4789 nolearning`,
  vlan: (port: string, tag: number): string => `link ${word(port)} type vlan id ${tag}`,
  /** With `passthru`, it has all untagged frames of a port, which itself stays where it is. */
  macvlan: (port: string, mode: string): string =>
    `link ${word(port)} type macvlan mode ${word(mode)}`,
};

export function setLink(namespace: Namespace, name: string, setting: string): string {
  return `${ip(namespace)} link set dev ${word(name)} ${setting}`;
}

/** A port's description. */
export function alias(text: string): string {
  return `alias ${quoted(text)}`;
}

export function bridgePort(setting: string): string {
  return `type bridge_slave ${setting}`;
}

/** Every leaf has a gateway's address, so none may look for duplicates. */
export function address(
  verb: 'add' | 'del',
  namespace: Namespace,
  link: string,
  prefix: string,
): string {
  const flag = verb === 'add' && prefix.includes(':') ? ' nodad' : '';
  return `${ip(namespace)} address ${verb} ${word(prefix)} dev ${word(link)}${flag}`;
}

/** Without it, what a VRF cannot route would be looked up in the underlay. FRR reads the metric as distance 255. */
export function lastResort(verb: 'add' | 'del', version: number, table: number | string): string {
  return `ip -${version} route ${verb} unreachable default table ${table} metric 4278198272`;
}

/** Replaces a table of nftables in one transaction. `echo` is built in, so no length is too great. */
export function replaceTable(namespace: Namespace, name: string, body: string): string {
  const table = `table bridge ${name}`;
  return `echo ${quoted(`${table}; delete ${table}; ${table} { ${body} }`)} | ${inside(namespace)}nft -f -`;
}

export function deleteTable(namespace: Namespace, name: string): string {
  return `${inside(namespace)}nft delete table bridge ${word(name)}`;
}

function inside(namespace: Namespace): string {
  return namespace && `ip netns exec ${word(namespace)} `;
}

/** `name` is a path below /proc/sys/net, because the name of a port may have a dot. */
export function sysctl(namespace: Namespace, name: string, value: number | string): string {
  return `${inside(namespace)}sysctl -qw net/${word(name)}=${value}`;
}

/** FRR keeps the BGP instance of a VRF while that has a VNI, so the VNI comes later. */
export const LAYERS = [
  'routers',
  'routerSettings',
  'bridges',
  'gateways',
  'tunnels',
  'prefixLists',
  'routeMaps',
  'sessions',
  'bgp',
  'vrfs',
  'leaks',
  'workloads',
  'workloadFamilies',
  'filters',
  'physicalPorts',
  'ports',
  ...TEMPLATE_LAYERS,
] as const;

export type Layer = (typeof LAYERS)[number];
export type LinuxRendering = Rendering<Layer>;

/** The one mode of a Linux switch. Every other line at the top level is a command for the shell. */
export const FRR = 'vtysh';

export const EVPN = 'address-family l2vpn evpn';

export function inFrr(commands: Part): Command {
  return mode(FRR, commands);
}

/** For each layer of what another system spells as FRR does. */
export function allInFrr(rendering: LinuxRendering): LinuxRendering {
  return Object.fromEntries(Object.entries(rendering).map(([layer, part]) => [layer, inFrr(part)]));
}

export function inBgp({ bgp }: Underlay, commands: Part): Part {
  return bgp && inFrr(mode(`router bgp ${bgp.asn}`, commands));
}
