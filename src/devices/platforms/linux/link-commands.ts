/** The kernel's part of networks and routers: a bridge and a VXLAN link for each VNI. */
import {
  type Attachment,
  type Bridge,
  type Gateway,
  hostPrefix,
  type PortSettings,
  routeTarget,
  type Underlay,
  type Vrf,
  type VrfLoopback,
} from '../../../overlay/index.js';
import { type Command, commandsOf, lasting, ours, type Part } from '../../commands/command.js';
import { withTarget } from './route-targets.js';
import {
  bridgeOf,
  linkKinds,
  type LinuxRendering,
  type Namespace,
  tunnelOf,
  vrfOf,
} from './shell.js';
import * as shell from './shell.js';

/** What a router is on this switch. */
export type Isolation = 'vrf' | 'namespace';

export function namespaceOf(isolation: Isolation, vrf: { id: number } | undefined): Namespace {
  return vrf && isolation === 'namespace' ? vrfOf(vrf.id) : '';
}

/** A setting needs no removal: it goes with its link. */
function settings(namespace: Namespace, name: string, basis: string, list: string[]): Command[] {
  return list.map((each) => lasting(shell.setLink(namespace, name, each), [], { basis }));
}

function make(namespace: Namespace, name: string, kind: string, basis = ''): Command {
  const undo = `${shell.ip(namespace)} link del dev ${name}`;
  return ours(shell.addLink(namespace, name, kind), [], { undo, basis });
}

function link(
  namespace: Namespace,
  name: string,
  kind: string,
  more: string[] = [],
  basis = '',
): Part {
  return [
    make(namespace, name, kind, basis),
    settings(namespace, name, `${kind} ${basis}`, [...more, 'up']),
  ];
}

/** Outside a router, a link would let its hosts talk to the switch itself, and to the underlay. */
function deaf(name: string): Command[] {
  return [`ipv4/conf/${name}/rp_filter`, `ipv6/conf/${name}/disable_ipv6`].map((setting) =>
    ours(shell.sysctl('', setting, 1), [], { undo: shell.sysctl('', setting, 0) }),
  );
}

function tunnel(namespace: Namespace, on: Underlay, id: number, suppressesArp: boolean): Part {
  const kind = linkKinds.vxlan(id, on.address ?? '');
  const suppress = (state: string): string =>
    shell.setLink(namespace, tunnelOf(id), shell.bridgePort(`neigh_suppress ${state}`));
  return [
    link(namespace, tunnelOf(id), kind, [
      `master ${bridgeOf(id)}`,
      shell.bridgePort('learning off'),
    ]),
    suppressesArp && ours(suppress('on'), [], { undo: suppress('off'), basis: kind }),
  ];
}

export function bridge(
  { on, segment, vrf, suppressesArp }: Bridge,
  isolation: Isolation,
): LinuxRendering {
  const namespace = namespaceOf(isolation, vrf);
  const name = bridgeOf(segment.id);
  const [made, ...rest] = commandsOf(tunnel(namespace, on, segment.id, suppressesArp));
  return {
    bridges: [make(namespace, name, linkKinds.bridge), !vrf && deaf(name)],
    // It comes up with its gateway's MAC address, so every leaf has the same link-local address.
    tunnels: [
      settings(namespace, name, '', ['up']),
      made && withTarget(made, on.bgp && routeTarget(on.bgp, segment.id)),
      rest,
    ],
  };
}

/** The link of a bridge that carries its network on a port. */
export function memberOf(
  port: string,
  vlan: number,
  isTagged: boolean,
  isolation: Isolation,
): string {
  return isTagged || isolation === 'namespace' ? shell.subinterfaceOf(port, vlan) : port;
}

export function attachment(
  { id, vlan, port, tag, vrf }: Attachment,
  isolation: Isolation,
): LinuxRendering {
  const namespace = namespaceOf(isolation, vrf);
  const master = `master ${bridgeOf(id)}`;
  const member = memberOf(port, vlan, tag !== undefined, isolation);
  if (member === port)
    return {
      ports: ours(shell.setLink('', port, master), [], {
        undo: shell.setLink('', port, 'nomaster'),
      }),
    };
  const kind = tag === undefined ? linkKinds.macvlan(port, 'passthru') : linkKinds.vlan(port, tag);
  return {
    ports: [tag === undefined && deaf(port), link(namespace, member, kind, [master], String(id))],
  };
}

export function gatewayLinks({ id, routing }: Gateway, isolation: Isolation): Part {
  const { vrf, mac, addresses } = routing;
  const namespace = namespaceOf(isolation, vrf);
  const name = bridgeOf(id);
  const set = (setting: string, value: number): Command =>
    lasting(shell.sysctl(namespace, setting, value));
  return [
    // A host that has never spoken answers another leaf's query to this leaf, which must take note.
    set(`ipv4/conf/${name}/arp_accept`, 1),
    addresses.some(({ version }) => version === 6) &&
      set(`ipv6/conf/${name}/accept_untracked_na`, 1),
    set(`ipv6/conf/${name}/accept_dad`, 0),
    settings(namespace, name, '', [`address ${mac.toLowerCase()}`]),
    !namespace &&
      ours(shell.setLink('', name, `master ${vrfOf(vrf.id)}`), [], {
        undo: shell.setLink('', name, 'nomaster'),
      }),
    addresses.map(({ address, length }) => {
      const line = (verb: 'add' | 'del'): string =>
        shell.address(verb, namespace, name, `${address}/${length}`);
      return ours(line('add'), [], { undo: line('del'), basis: vrf.id });
    }),
  ];
}

export function routerLinks({ on, segment: { id } }: Vrf, isolation: Isolation): LinuxRendering {
  const namespace = namespaceOf(isolation, { id });
  const name = vrfOf(id);
  // Other leaves address routed frames to it, so it is this leaf's alone.
  const octets = (on.address ?? '')
    .split('.')
    .map((octet) => Number(octet).toString(16).padStart(2, '0'));
  const mac = `address 02:76:${octets.join(':')}`;
  const own = [mac, ...(namespace ? [] : [`master ${name}`])];
  const carrier = {
    bridges: commandsOf(link(namespace, bridgeOf(id), linkKinds.bridge, own, 'router')).map(
      (each) => (each.line.endsWith(mac) ? { ...each, isFallback: true } : each),
    ),
    tunnels: tunnel(namespace, on, id, true),
  };
  if (namespace) {
    const forwarding = ['ipv4/ip_forward', 'ipv6/conf/all/forwarding'];
    return {
      ...carrier,
      routers: ours(shell.addNamespace(name), [], { undo: `ip netns del ${name}` }),
      routerSettings: [
        settings(namespace, 'lo', '', ['up']),
        forwarding.map((setting) => lasting(shell.sysctl(namespace, setting, 1))),
      ],
    };
  }
  const table = shell.tableOf(id);
  return {
    ...carrier,
    routers: link('', name, linkKinds.vrf(table)),
    routerSettings: [4, 6].map((version) =>
      ours(shell.lastResort('add', version, table), [], {
        undo: shell.lastResort('del', version, table),
      }),
    ),
  };
}

/** A router has one loopback, which takes the addresses of all. */
export function loopback({ vrf, addresses }: VrfLoopback, isolation: Isolation): Part {
  const namespace = namespaceOf(isolation, vrf);
  return addresses.map((address) => {
    const prefix = hostPrefix(address);
    const line = (verb: 'add' | 'del'): string =>
      shell.address(verb, namespace, namespace ? 'lo' : vrfOf(vrf.id), prefix);
    return ours(line('add'), [], { undo: line('del') });
  });
}

export function portSettings({ port, description, mtu, isEnabled }: PortSettings): Part {
  const set = (text: string): string => shell.setLink('', port, text);
  const setting = (name: string, text: string, usual: string): Command =>
    ours(set(text), [], { slot: set(name), undo: set(usual) });
  return [
    description !== undefined && setting('alias', shell.alias(description), shell.alias('')),
    mtu !== undefined && setting('mtu', `mtu ${mtu}`, 'mtu 1500'),
    isEnabled && lasting(set('up'), [], { slot: set('state') }),
    isEnabled === false && setting('state', 'down', 'up'),
  ];
}
