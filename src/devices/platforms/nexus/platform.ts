/** What all Nexus switches share. They differ in how a VNI gets its bridge and its ports. */
import type {
  Attachment,
  FilteredBridge,
  PlanItem,
  Retagging,
  Segment,
  Underlay,
} from '../../../overlay/index.js';
import { type Grammar, withDialect, written } from '../templates.js';
import type { Platform } from '../../commands/render.js';
import { spelledOut } from '../cisco-notation.js';
import { wrongKindOfPort } from '../shared-commands.js';
import {
  anycastGateway,
  controlPlane,
  type Layer,
  LAYERS,
  type NxosRendering,
  peering,
  portSettings,
  tunnelEndpoint,
} from './fabric-commands.js';
import {
  bridge,
  gateway,
  routePolicy,
  vrf,
  vrfLoopback,
  workloadPeering,
} from './tenant-commands.js';

const GRAMMAR: Grammar = {
  subjects: [
    [/^(action )?\d+(\.\d+)?(?= |$)/, '$&'],
    [/^(mcast-group|ingress-replication)\b/, 'replication'],
    [/^ip address(?!.* secondary)|^ip forward$/, 'ip address'],
    [/^vni \d+$/, 'vni'],
    [/^source-interface hold-down-time/, '$&'],
    [/^(member vni \d+|route-map \S+)(?= associate-vrf$|$)/, '$1'],
    [/^route-map (\S+) (?:permit|deny) (\d+)/, 'route-map $1 $2'],
    [/^switchport (access|trunk allowed|mode (?!trunk))/, '$&'],
    [/^spanning-tree port type \S+ default$/, 'default type of a port'],
    [
      /^(name|description|vn-segment|vrf member|rd|mtu|speed|source-interface|update-source|remote-as|host-reachability|timers(?= \d|$)|ebgp-multihop|maximum-prefix|redistribute direct|channel-group|vpc(?= \d|$)|lacp min-links|spanning-tree port type(?! .*default$)|switchport trunk native|fabric forwarding (?:mode|anycast-gateway-mac)|(?:im|ex)port vrf default|action)(?= |$)/,
      '$1',
    ],
  ],
  premises: [
    [/^switchport trunk allowed /, ['switchport', 'switchport mode access', 'switchport access']],
  ],
  natures: {
    mode: /^(router bgp |evpn$|line |control-plane$|system qos$|interface (ethernet|mgmt|nve)[\d/]+$)/,
    shared: /^(interface|vlan(?= \d)|vrf context|bridge-domain|neighbor|router|vpc domain) /,
    object:
      /^((ip|ipv6|mac) access-list|route-map|class-map|policy-map|object-group|track|ip sla|key chain|monitor session|flow|template peer|port-profile|vlan (access-map|configuration)|hsrp|vrrp|event manager applet) /,
  },
  barred: [
    [
      /^(route-map|\S+ (access|prefix)-list|vlan (access-map|filter)) vtc-/,
      'has a name that is kept for the controller. Choose one without vtc-',
    ],
    [/^banner /, 'may span lines, which a template cannot. Set it on the switch'],
    [/^vlan \d+[,-]/, 'is a range, which could hide a VLAN of the controller. Name each VLAN'],
    [
      /^interface \S*\d ?[,-]/,
      'is a range, which could hide a port of the controller. Name each port',
    ],
  ],
  barredBelow: [
    [
      /^(feature |interface \S*\d|vlan \d|vrf context |router (bgp|ospf|isis) |evpn$|nv overlay )/,
      'is a global command, for which the switch would leave the mode above it. Do not indent it',
    ],
    [/^member vni \d+[,-]/, 'is a range, which could hide a VNI of the controller. Name each VNI'],
  ],
  interfaces: ['Vlan', 'loopback', 'nve', 'mgmt', 'Tunnel', 'Bdi'],
};

export type { NxosRendering };

export interface NexusFamily extends Pick<Platform, 'name' | 'hasTagsPerPort' | 'cannot'> {
  /** What must be enabled before a VNI can have a bridge. */
  readonly features: readonly string[];
  /** The type of a bridge's routed interface. */
  readonly routedInterface: string;
  bridgeDomain(segment: Segment, number: number, on: Underlay): NxosRendering;
  port(item: Attachment | Retagging): NxosRendering;
  /** Undefined if it has no security groups. */
  filter?(item: FilteredBridge): NxosRendering;
}

/** The rest are reserved for the switch itself. */
const LAST_VLAN = 3967;

export function nexus(family: NexusFamily): Platform<Layer> {
  const platform: Omit<Platform<Layer>, 'dialect'> = {
    name: family.name,
    hasTagsPerPort: family.hasTagsPerPort,
    layers: LAYERS,
    indent: '  ',
    portName: (written) => spelledOut(written, ['Ethernet', 'port-channel']),
    cannot: (item) => cannot(item) ?? family.cannot(item),
    render(item) {
      switch (item.kind) {
        case 'control-plane':
          return controlPlane();
        case 'tunnel-endpoint':
          return tunnelEndpoint(item, family.features);
        case 'anycast-gateway':
          return anycastGateway(item);
        case 'peering':
          return peering(item);
        case 'bridge':
          return { ...bridge(item), ...family.bridgeDomain(item.segment, item.vlan, item.on) };
        case 'gateway':
          return gateway(item, family.routedInterface);
        case 'vrf':
          return {
            ...vrf(item, family.routedInterface),
            ...(item.on.bgp && family.bridgeDomain(item.segment, item.vlan, item.on)),
          };
        case 'attachment':
        case 'retagging':
          return family.port(item);
        case 'route-policy':
          return routePolicy(item);
        case 'workload-peering':
          return workloadPeering(item);
        case 'vrf-loopback':
          return vrfLoopback(item);
        case 'filter': // Its bridge has it.
          return {};
        case 'filtered-bridge':
          return family.filter?.(item) ?? {};
        case 'port-settings':
          return portSettings(item);
        case 'written':
          return written(item);
        case 'stitching':
        case 'redundant-gateway':
          throw new Error(`NX-OS has no ${item.kind}`);
      }
    },
  };
  return withDialect(platform, GRAMMAR);
}

function cannot(item: PlanItem): string | undefined {
  if (item.on.dataPlane === 'mpls') return 'carry EVPN over MPLS. Use an ASR9K, or a VXLAN site';
  if (item.kind === 'stitching' || item.kind === 'redundant-gateway') {
    return 'join the fabric to an MPLS VPN. Put only ASR9K devices in a DCI group';
  }
  if (item.kind === 'port-settings') return wrongKindOfPort(item, 'port-channel');
  if ('vlan' in item && item.vlan > LAST_VLAN) {
    return `use VLAN ${item.vlan}, because its VLANs end at ${LAST_VLAN}. Change the request or the vlan-pool`;
  }
  return undefined;
}
