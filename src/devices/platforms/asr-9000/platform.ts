/** ASR 9000, with IOS XR: a DC gateway, a DCI device, or a leaf of an MPLS site. */
import type { PlanItem, PortSettings } from '../../../overlay/index.js';
import { mode } from '../../commands/command.js';
import { type Grammar, withDialect, written } from '../templates.js';
import type { Platform } from '../../commands/render.js';
import { spelledOut } from '../cisco-notation.js';
import { adminState, setting, wrongKindOfPort } from '../shared-commands.js';
import {
  attachment,
  bridge,
  gateway,
  routePolicy,
  vrf,
  vrfLoopback,
  workloadPeering,
} from './tenant-commands.js';
import {
  controlPlane,
  type Layer,
  LAYERS,
  peering,
  redundantGateway,
  stitching,
  tunnelEndpoint,
  type XrRendering,
} from './fabric-commands.js';

const GRAMMAR: Grammar = {
  subjects: [
    [/^(\d+)(?= (?:permit|deny|remark) |$)/, '$1'],
    [/^(mcast-group|ingress-replication)\b/, 'replication'],
    [/^ipv4 address(?!.* secondary)/, 'ipv4 address'],
    [/^route-policy \S+ (in|out)$/, 'route-policy $1'],
    [/^(interface \S+) l2transport$/, '$1'],
    [
      /^(description|rd|mtu|speed|mac-address|encapsulation|rewrite(?: egress)?|source-interface(?! .* vrf )|update-source|remote-as|host-reachability|timers(?= \d|$)|ebgp-multihop|maximum-prefix|redistribute connected|bundle id|bundle minimum-active links|routed interface|import from default-vrf|export to default-vrf)(?= |$)/,
      '$1',
    ],
  ],
  natures: {
    mode: /^(router (bgp |static$)|evpn$|l2vpn$|line |interface (\w*gig\w*|mgmteth|nve)[\d/]+$)/,
    shared: /^(interface|neighbor|router) /,
    object:
      /^((ipv4|ipv6|ethernet-services) (access|prefix)-list|class-map|policy-map|object-group|track|key chain|flow|neighbor-group) /,
  },
  barred: [
    [/^banner /, 'may span lines, which a template cannot. Set it on the device'],
    [
      /^(route-policy|[a-z-]+-set) /,
      'starts a program, which is no tree of commands. Use a route-policy-profile, or set it on the device',
    ],
  ],
  interfaces: ['BVI', 'Loopback', 'nve'],
};

const PORT_TYPES = [
  'GigabitEthernet',
  'TenGigE',
  'TwentyFiveGigE',
  'FortyGigE',
  'FiftyGigE',
  'HundredGigE',
  'FourHundredGigE',
  'Bundle-Ether',
];

const platform: Omit<Platform<Layer>, 'dialect'> = {
  name: 'ASR9K',
  hasTagsPerPort: false,
  layers: LAYERS,
  indent: ' ',
  portName: (written) => spelledOut(written.replace(/^BE(?=\d)/i, 'Bundle-Ether'), PORT_TYPES),
  cannot,
  render(item) {
    switch (item.kind) {
      case 'control-plane':
        return controlPlane(item);
      case 'tunnel-endpoint':
        return tunnelEndpoint(item);
      case 'peering':
        return peering(item);
      case 'stitching':
        return stitching(item);
      case 'redundant-gateway':
        return redundantGateway(item);
      case 'bridge':
        return bridge(item);
      case 'attachment':
        return attachment(item);
      case 'gateway':
        return gateway(item);
      case 'vrf':
        return vrf(item);
      case 'route-policy':
        return routePolicy(item);
      case 'workload-peering':
        return workloadPeering(item);
      case 'vrf-loopback':
        return vrfLoopback(item);
      case 'port-settings':
        return portSettings(item);
      case 'written':
        return written(item);
      case 'filter':
      case 'filtered-bridge':
        throw new Error(`IOS XR has no ${item.kind}`);
      case 'anycast-gateway': // Each routed interface has the address.
      case 'retagging': // Each sub-interface has its tag.
        return {};
    }
  },
};

export const asr9000 = withDialect(platform, GRAMMAR);

function portSettings(item: PortSettings): XrRendering {
  const { channel } = item;
  return {
    physicalPorts: mode(`interface ${item.port}`, [
      setting('description', item.description),
      setting('mtu', item.mtu),
      setting('speed', item.speed),
      setting('bundle minimum-active links', item.minLinks),
      setting('bundle id', channel && `${channel.number} mode ${channel.mode}`),
      adminState(item),
    ]),
  };
}

function cannot(item: PlanItem): string | undefined {
  if (item.kind === 'filter')
    return 'filter a bridge domain. Take the security groups off the port';
  if (item.kind === 'port-settings') {
    if ((item.vpc ?? item.isEdge) === undefined) return wrongKindOfPort(item, 'Bundle-Ether');
    return 'have a vPC or an edge port. Use a device object without vpc and edge';
  }
  if (item.kind === 'bridge' && item.suppressesArp) {
    return 'suppress ARP. Turn arp-suppression off for the network or the gateway group';
  }
  if (item.kind === 'vrf' && !item.on.bgp)
    return 'route without BGP EVPN. Use bgp-evpn in its gateway group';
  if (item.kind === 'redundant-gateway' && item.on.dataPlane === 'mpls') {
    return 'form an Ethernet segment towards an MPLS fabric. Delete the redundancy of its DCI group';
  }
  return undefined;
}
