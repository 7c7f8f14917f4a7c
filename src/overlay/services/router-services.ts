/** What route templates and profiles add to the routers that name them. */
import { type Owner, vlanClaimKey, vlanClaims } from '../allocation/claims.js';
import { type Context, keyOf, rule, source, type Subkey, Table } from '../engine/index.js';
import { platforms, switches } from '../fabric/switches.js';
import { entriesAt, keyIn, TOPOLOGY, VTS } from '../intent.js';
import { isPartial } from '../partial-intent.js';
import type { StaticRoute, Vrf } from '../plan/items.js';
import type { ExtraTarget, Leak, Partner } from '../plan/service-items.js';
import { invalid } from '../refusals.js';
import { idOf, ownerAt } from '../tenants/owners.js';
import { leakingRouters, routersOnBorder, routersThatLeakOn } from '../tenants/placement.js';
import { staticRoutesOf, templateRoutes } from '../tenants/routers.js';
import type { Branch, Path } from '../../tree/index.js';
import { routeTarget } from '../plan/item.js';
import { routersById } from '../plan/segments.js';
import { leaks, planPolicy, stemOf } from './profiles.js';

/** By site and route target, router and side. */
export const exporters = new Table<{ target: string; owner: Owner; isExternal: boolean }>(
  'exporters of route targets',
);
const exportersByTarget = exporters.index(({ target }) => target);

export function targetsOf([entry, path]: [Branch, Path]): ExtraTarget[] {
  const value = entry.required('value');
  if (!fitsRouteTarget(value)) {
    throw invalid(
      path,
      `The ${path.describe()} does not fit in six octets. After an address or an AS above 65535, the number ends at 65535.`,
    );
  }
  const [direction, scope] = [entry.required('direction'), entry.required('scope')];
  const ways = (['import', 'export'] as const).filter((way) => [way, 'both'].includes(direction));
  const sides = scope === 'both' ? [false, true] : [scope === 'external'];
  return ways.flatMap((way) => sides.map((isExternal) => ({ value, way, isExternal })));
}

/** RFC 4360, 4 and RFC 5668, 2. */
function fitsRouteTarget(value: string): boolean {
  const [administrator = '', assigned] = value.split(':');
  const [parts, number] = [administrator.split('.').map(Number), Number(assigned)];
  if (parts.length > 1) return Math.max(...parts) <= 0xff && number <= 0xffff;
  const asn = Number(administrator);
  return Math.min(asn, number) <= 0xffff && Math.max(asn, number) <= 0xffffffff;
}

export function noteExports(context: Context, owner: Owner, targets: readonly ExtraTarget[]): void {
  for (const { value, isExternal } of targets.filter(({ way }) => way === 'export')) {
    const target = keyOf(owner.site, value);
    context.put(exporters, keyOf(target, owner.id, String(isExternal)), {
      target,
      owner,
      isExternal,
    });
  }
}

export function isOnBorder(context: Context, device: string, router: Owner): boolean {
  const claim = vlanClaimKey(device, router);
  return (
    context.need(switches, device).use === 'border-leaf' ||
    !!(context.get(routersThatLeakOn, claim) ?? context.get(routersOnBorder, claim))
  );
}

/** The other routers of the site with which a target makes a VRF exchange routes. */
export function partnersOf(
  context: Context,
  { on, segment }: Vrf,
  { value, way }: ExtraTarget,
): Partner[] {
  const { site } = segment.owner;
  const partners = new Map<string, Partner>();
  const add = (owner: Owner, hasTarget: boolean): void => {
    if (owner.key === segment.owner.key || partners.get(owner.key)?.isHere) return;
    const isHere = hasTarget && !!context.get(vlanClaims, vlanClaimKey(on.device, owner));
    partners.set(owner.key, { owner, id: idOf(context, owner), isHere });
  };
  // A router imports and exports a target of its own, which ends in its id.
  for (const { segment: other } of context.all(routersById, keyOf(site, value.split(':')[1] ?? '')))
    if (on.bgp && routeTarget(on.bgp, other.id) === value) add(other.owner, true);
  const others = way === 'import' ? context.all(exportersByTarget, keyOf(site, value)) : [];
  for (const { owner, isExternal } of others)
    add(owner, isExternal === isOnBorder(context, on.device, owner));
  return [...partners.values()];
}

/** A partner that is taken off the switch exchanges nothing, and the target goes with the last. */
function withPartners(context: Context, vrf: Vrf, target: ExtraTarget): ExtraTarget[] {
  const partners = partnersOf(context, vrf, target);
  const here = partners.filter(({ isHere }) => isHere);
  if (here.length === partners.length || !isPartial(context)) return [{ ...target, partners }];
  return here.length > 0 ? [{ ...target, partners: here }] : [];
}

interface RouteTemplate {
  readonly targets: readonly ExtraTarget[];
  readonly routes: readonly StaticRoute[];
}

interface Attached {
  readonly owner: Owner;
  readonly templates: readonly string[];
  readonly policy: string | undefined;
  readonly leak: string | undefined;
}

interface RouterServices {
  readonly targets: readonly ExtraTarget[];
  /** The stem of the policies for its subnets. */
  readonly policy: string | undefined;
  readonly leak: Leak | undefined;
}

/** By site and name. */
const routeTemplates = new Table<RouteTemplate>('route templates');

/** These are by the key of the router, and only for those that have any. */
const attached = new Table<Attached>('attachments of routers');
const routerServices = new Table<RouterServices>('services of routers');

export const attachToRouters = [
  source(
    `${VTS}/templates/route-templates/route-template`,
    [routeTemplates],
    (entry, path, put) => {
      put(routeTemplates, keyOf(keyIn(path, 'site'), entry.required('name')), {
        targets: entriesAt(entry, path, 'route-targets', 'route-target').flatMap(targetsOf),
        routes: staticRoutesOf(entry, path),
      });
    },
  ),
  source(`${TOPOLOGY}/routers/router`, [attached], (router, path, put) => {
    const templates = router.leafList('route-template');
    const [policy, leak] = [router.leaf('route-policy-profile'), router.leaf('route-leak-profile')];
    if ((templates[0] ?? policy ?? leak) === undefined) return;
    const owner = ownerAt(path, 'router');
    put(attached, owner.key, { owner, templates, policy, leak });
  }),
  rule(attached, [routerServices, templateRoutes, leakingRouters, exporters], (row, context) => {
    const { owner, policy, leak } = row;
    const found = row.templates.map((name) =>
      context.need(routeTemplates, keyOf(owner.site, name)),
    );
    const [targets, routes] = [
      found.flatMap((each) => each.targets),
      found.flatMap((each) => each.routes),
    ];
    noteExports(context, owner, targets);
    if (routes.length > 0) context.put(templateRoutes, owner.key, routes);
    if (leak !== undefined) context.put(leakingRouters, owner.key, owner);
    if (targets.length === 0 && (policy ?? leak) === undefined) return;
    context.put(routerServices, owner.key, {
      targets,
      policy: policy && stemOf(policy),
      leak: leak === undefined ? undefined : context.need(leaks, keyOf(owner.site, leak)),
    });
  }),
];

/** A router's item with its route targets and policies. The context is that of its VLAN claim. */
export function withServices(context: Context<Subkey>, vrf: Vrf): Vrf {
  const { on, segment } = vrf;
  const { owner } = segment;
  const services = context.get(routerServices, owner.key);
  if (!services) return vrf;
  if (!on.bgp) {
    throw invalid(
      owner.path,
      `The ${owner.path.describe()} has route targets or profiles, which need BGP EVPN, but is on "${on.device}", which uses flood-and-learn. Change one of the two.`,
    );
  }
  const isStitched = vrf.wanRouteTargetAsn !== undefined;
  const leaksHere = isStitched || context.get(routersThatLeakOn, context.key);
  const isBorder = isOnBorder(context, on.device, owner);
  const targets = services.targets.filter(
    ({ isExternal }) => isStitched || isExternal === isBorder,
  );
  const leak = leaksHere ? services.leak : undefined;
  for (const stem of [leak?.toGlobal, leak?.fromGlobal].flatMap((each) => each ?? [])) {
    for (const { version } of vrf.families) planPolicy(context, on, owner.site, stem, version);
  }
  const { policy } = services;
  return {
    ...vrf,
    families: vrf.families.map((family) => ({
      ...family,
      routeMap: policy
        ? planPolicy(context, on, owner.site, policy, family.version)
        : family.routeMap,
    })),
    extraTargets: context.need(platforms, on.platform).bridgesInRouters
      ? targets.flatMap((target) => withPartners(context, vrf, target))
      : targets,
    leak,
  };
}
