/** FRR's part: EVPN sessions, the routing of each VRF, and sessions with workloads. */
import {
  type Bgp,
  type Bridge,
  type ControlPlane,
  type ExtraTarget,
  type Gateway,
  numbered,
  type Peering,
  type PrefixRange,
  type RoutePolicy,
  routeTarget,
  type StaticRoute,
  versionOf,
  type Vrf,
  type WorkloadPeering,
} from '../../../overlay/index.js';
import { type Command, lasting, mode, ours, type Part } from '../../commands/command.js';
import {
  allInFrr,
  bridgeOf,
  EVPN,
  inBgp,
  inFrr,
  type LinuxRendering,
  type Namespace,
  vrfOf,
} from './shell.js';
import { networkOf } from '../../compare/running-config.js';
import { routeMap } from '../shared-commands.js';

export function controlPlane({ on }: ControlPlane): LinuxRendering {
  return { bgp: inBgp(on, mode(EVPN, lasting('advertise-all-vni'))) };
}

export function peering({ on, address, isClient }: Peering): LinuxRendering {
  const neighbor = `neighbor ${address}`;
  return {
    sessions: inBgp(on, [
      ours(`${neighbor} remote-as ${on.bgp?.asn ?? ''}`, [], { undo: `no ${neighbor}` }),
      `${neighbor} update-source ${on.bgpAddress ?? on.address ?? ''}`,
    ]),
    bgp: inBgp(
      on,
      mode(EVPN, [`${neighbor} activate`, isClient && `${neighbor} route-reflector-client`]),
    ),
  };
}

/** FRR does not show a route target that it would have derived itself. */
function targets(bgp: Bgp | undefined, id: number): string[] {
  const target = bgp && routeTarget(bgp, id);
  if (!bgp || target === `${bgp.asn}:${id}`) return [];
  return ['import', 'export'].map((way) => `route-target ${way} ${target ?? ''}`);
}

/**
 * A target that is given replaces the derived one, and FRR ignores one that it already has. So the
 * router's own follows the others.
 */
function routerTargets({ on: { bgp }, segment: { id }, extraTargets = [] }: Vrf): Part {
  const own = bgp && routeTarget(bgp, id);
  return (['import', 'export'] as const).map((way) => {
    const others = extraTargets
      .filter((each) => each.way === way && each.value !== own && !isLocal(each))
      .map(({ value }) => `route-target ${way} ${value}`);
    const isDerived = others.length === 0 && targets(bgp, id).length === 0;
    return [others, !isDerived && `route-target ${way} ${own ?? ''}`];
  });
}

/** By EVPN, a route of another router would be sent to the importer's own VNI. */
function isLocal({ partners = [] }: ExtraTarget): boolean {
  return partners.length > 0;
}

export function bridgeTargets({ on, segment: { id } }: Bridge): Part {
  const lines = targets(on.bgp, id);
  return lines.length > 0 && inBgp(on, mode(EVPN, ours(`vni ${id}`, lines)));
}

export function advertisements({ id, routing }: Gateway, namespace: Namespace): Part {
  const {
    address,
    length,
    advertisements: kind,
  } = routing.addresses.find(({ version }) => version === 6) ?? {};
  if (!address || !length || !kind) return undefined;
  return inFrr(
    mode(`interface ${bridgeOf(id)}${namespace && ` vrf ${namespace}`}`, [
      `ipv6 nd prefix ${networkOf(address, length)}${kind === 'dhcpv6-stateful' ? ' no-autoconfig' : ''}`,
      kind === 'dhcpv6-stateful' && 'ipv6 nd managed-config-flag',
      kind !== 'slaac' && 'ipv6 nd other-config-flag',
      ours('no ipv6 nd suppress-ra', [], { undo: 'ipv6 nd suppress-ra' }),
    ]),
  );
}

export function routing(item: Vrf): LinuxRendering {
  const { on, segment, families, routes, logsNeighbors, advertisesDefault } = item;
  const name = vrfOf(segment.id);
  const sources = new Set(
    item.extraTargets?.flatMap(({ partners = [] }) => partners.map(({ id }) => vrfOf(id))),
  );
  const log = 'bgp log-neighbor-changes';
  const instance = [
    ours(`bgp router-id ${on.address ?? ''}`, [], { slot: 'router-id', isFallback: true }),
    logsNeighbors ? log : logsNeighbors === false && ours(`no ${log}`, [], { undo: log }),
    families.map(({ version, routeMap, multipath }) =>
      mode(`address-family ipv${version} unicast`, [
        advertisesDefault && `network ${version === 4 ? '0.0.0.0/0' : '::/0'}`,
        ours(
          `redistribute connected${routeMap === undefined ? '' : ` route-map ${routeMap}`}`,
          [],
          { isFallback: routeMap === undefined },
        ),
        multipath && `maximum-paths ${multipath.kind === 'ibgp' ? 'ibgp ' : ''}${multipath.count}`,
      ]),
    ),
    mode(EVPN, [
      families.map(({ version }) =>
        ours(
          `advertise ipv${version} unicast${sources.size > 0 ? ` route-map vtc-own-${name}` : ''}`,
          [],
          { slot: `ipv${version}`, undo: `no advertise ipv${version} unicast` },
        ),
      ),
      routerTargets(item),
    ]),
  ];
  // The VNI is let go of first, whenever the instance is made again.
  const basis = on.bgp?.asn;
  return {
    routeMaps: sources.size > 0 && inFrr(ownRoutes(`vtc-own-${name}`, [...sources])),
    leaks: inFrr(
      mode(
        `router bgp ${basis ?? ''} vrf ${name}`,
        families.map(({ version }) =>
          mode(
            `address-family ipv${version} unicast`,
            Array.from(sources, (source) => `import vrf ${source}`),
          ),
        ),
      ),
    ),
    bgp: inFrr(ours(`router bgp ${basis ?? ''} vrf ${name}`, instance)),
    vrfs: inFrr(mode(`vrf ${name}`, [ours(`vni ${segment.id}`, [], { basis }), routes.map(route)])),
  };
}

/** Keeps what a VRF has imported on this switch from going on to those that import from it. */
function ownRoutes(name: string, sources: readonly string[]): Part {
  return [
    numbered(sources, 65535).map(([sequence, source]) =>
      ours(`route-map ${name} deny ${sequence}`, `match source-vrf ${source}`),
    ),
    `route-map ${name} permit 65535`,
  ];
}

function route({ destination, nextHop = 'blackhole', distance = 1 }: StaticRoute): string {
  const family = versionOf(destination) === 4 ? 'ip' : 'ipv6';
  return `${family} route ${destination} ${nextHop}${distance === 1 ? '' : ` ${distance}`}`;
}

export function routePolicy(item: RoutePolicy): LinuxRendering {
  return allInFrr(routeMap(item, lengths));
}

function lengths({ length, least, most }: PrefixRange, longest: number): string {
  if (least === length) return most === length ? '' : ` le ${most}`;
  return most === longest ? ` ge ${least}` : ` ge ${least} le ${most}`;
}

export function workloadPeering(item: WorkloadPeering): LinuxRendering {
  const { on, vrf, address, asn, source } = item;
  const { timers, usesBfd, hops, maximumPrefixes, overridesAs } = item.settings ?? {};
  const [neighbor, version] = [`neighbor ${address}`, versionOf(address)];
  const setting = (text: string): Command =>
    ours(`${neighbor} ${text}`, [], { slot: `${neighbor} ${text.replace(/ .*/, '')}` });
  // It goes with the neighbor, which is thus never without it.
  const policy = (name: string, way: string): Command =>
    lasting(`${neighbor} route-map ${name} ${way}`, [], { slot: `${neighbor} ${way}` });
  const session = [
    ours(`${neighbor} remote-as ${asn}`, [], { undo: `no ${neighbor}`, slot: neighbor }),
    usesBfd && setting('bfd'),
    hops !== undefined && setting(`ebgp-multihop ${hops}`),
    source && setting(`update-source ${source.address}`),
    timers && setting(`timers ${timers.keepalive} ${timers.hold}`),
  ];
  const families = [
    // Each neighbor of a VRF starts out with IPv4, for which this one has no policy.
    version === 6 && mode('address-family ipv4 unicast', lasting(`no ${neighbor} activate`)),
    mode(`address-family ipv${version} unicast`, [
      policy(item.importPolicy, 'in'),
      policy(item.exportPolicy, 'out'),
      overridesAs && setting('as-override'),
      maximumPrefixes !== undefined && setting(`maximum-prefix ${maximumPrefixes}`),
      version === 6 && lasting(`${neighbor} activate`),
    ]),
  ];
  const inVrf = (part: Part): Command =>
    inFrr(mode(`router bgp ${on.bgp?.asn ?? ''} vrf ${vrfOf(vrf.id)}`, part));
  return { workloads: inVrf(session), workloadFamilies: inVrf(families) };
}
