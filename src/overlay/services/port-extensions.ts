/** Port extensions: BGP sessions between a router and the workloads behind its ports. */
import type { Path } from '../../tree/index.js';
import { contains, versionOf } from '../addresses.js';
import type { Owner } from '../allocation/claims.js';
import { type Context, keyOf, rule, source, Table } from '../engine/index.js';
import { mention, mentions } from '../fabric/switches.js';
import { below, entriesOf, keyIn, TENANT } from '../intent.js';
import { isPartial } from '../partial-intent.js';
import type { Underlay } from '../plan/item.js';
import { plan, planItems } from '../plan/plan.js';
import { networkRoutings, vrfNames } from '../plan/segments.js';
import { underlays } from '../plan/underlay.js';
import { inUse, invalid } from '../refusals.js';
import { landedLinks } from '../tenants/landing.js';
import { routingSwitches } from '../tenants/placement.js';
import { extendedPorts } from '../tenants/ports.js';
import { legsByRouter, servingRouters } from '../tenants/routing.js';
import { planPolicy, settingsOf, stemOf } from './profiles.js';

interface Source {
  readonly path: Path;
  readonly device: string;
  readonly number: number;
  readonly addresses: readonly string[];
}

interface Extension {
  readonly path: Path;
  readonly asn: number;
  readonly profile: string | undefined;
  /** The stems of the policies. */
  readonly imports: string;
  readonly exports: string;
  readonly sources: readonly Source[];
}

/** By site, tenant and name. */
const extensions = new Table<Extension>('port extensions');

/** The switch with each loopback address, by router and address. */
const sourceAddresses = new Table<Path>('addresses of sources', (held, wanted) =>
  inUse(
    wanted,
    `Both the ${held.describe()} and the ${wanted.describe()} have the same address in one router. Change one of them.`,
  ),
);

function extensionKey(inTenant: Path, name: string): string {
  return keyOf(keyIn(inTenant, 'site'), keyIn(inTenant, 'tenant'), name);
}

export const readPortExtensions = source(
  `${TENANT}/port-extensions/port-extension`,
  [extensions, mentions],
  (entry, path, put) => {
    const sources = entriesOf(entry, path, 'source').map(([each, at]) => ({
      path: at,
      device: each.required('device-name'),
      number: Number(each.required('loopback-if-num')),
      addresses: ['ipv4-address', 'ipv6-address'].flatMap((leaf) => each.leaf(leaf) ?? []),
    }));
    for (const each of sources) mention(put, each.path, each.device);
    put(extensions, extensionKey(path, entry.required('name')), {
      path,
      asn: Number(entry.required('remote-as')),
      profile: entry.leaf('bgp-profile'),
      imports: stemOf(entry.leaf('import-policy')),
      exports: stemOf(entry.leaf('export-policy')),
      sources,
    });
  },
);

export const planPeerings = rule(extendedPorts, [planItems, sourceAddresses], (name, context) => {
  const { port, network, links } = landedLinks(context);
  if (links.length === 0) return;
  const origin = below(port.path, 'port-extension');
  const refuse = (reason: string): never => {
    throw invalid(
      origin,
      `The ${port.path.describe()} has the port-extension "${name}", ${reason}.`,
    );
  };
  const extension = context.need(extensions, extensionKey(port.path, name));
  const addresses = port.addresses ?? refuse('but no address to peer with. Give it fixed-ips');
  const serving = context.get(servingRouters, network.key);
  if (!serving && isPartial(context)) return;
  const router =
    serving ?? refuse('but no router to peer with. Attach a subnet of its network to one');
  const gateways = context.need(networkRoutings, network.key).addresses;
  const routed = addresses.filter(({ address }) =>
    gateways.some(({ version }) => version === versionOf(address)),
  );
  if (routed.length < addresses.length && !isPartial(context))
    refuse('but an address in a subnet without a router. Attach that subnet too');
  if (routed.length === 0) return;
  const devices = new Set(
    links.flatMap(({ carriers }) =>
      carriers.flatMap((each) => routingSwitches(context, each, network)),
    ),
  );
  for (const device of devices) {
    const on = context.need(underlays, device);
    if (!on.bgp) refuse(`but is routed on "${device}", which runs no BGP. Use bgp-evpn there`);
    if (on.bgp?.asn === extension.asn)
      refuse(`whose remote-as is the AS of "${device}". Give the workload another`);
    const from = extension.sources.find((each) => each.device === device);
    if (!from && devices.size > 1) {
      refuse(
        `and is routed on several switches, which share the gateway address. Give the extension a source for "${device}"`,
      );
    }
    if (from) planSource(context, on, router, from);
    for (const { address } of routed) {
      const version = versionOf(address);
      const source = from && {
        loopback: from.number,
        address:
          from.addresses.find((own) => versionOf(own) === version) ??
          refuse(`whose source for "${device}" has no ipv${version}-address. Give it one`),
      };
      const item = {
        kind: 'workload-peering',
        on,
        owner: router,
        vrf: context.need(vrfNames, router.key),
        address,
        asn: extension.asn,
        settings: settingsOf(context, router.site, extension.profile),
        source,
        importPolicy: planPolicy(context, on, router.site, extension.imports, version),
        exportPolicy: planPolicy(context, on, router.site, extension.exports, version),
      } as const;
      plan(context, item, keyOf('workload', router.key, address), origin);
    }
  }
});

function planSource(context: Context, on: Underlay, owner: Owner, from: Source): void {
  const { path, number, addresses } = from;
  if (number === on.loopback) {
    throw inUse(
      below(path, 'loopback-if-num'),
      `The ${path.describe()} is loopback ${number}, which the underlay of "${on.device}" uses. Choose another.`,
    );
  }
  for (const address of addresses) {
    context.put(sourceAddresses, keyOf(owner.key, address), path);
    for (const { subnet } of context.all(legsByRouter, owner.key)) {
      const { version, text } = subnet.prefix;
      if (version !== versionOf(address) || !contains(text, address)) continue;
      throw invalid(
        below(path, `ipv${version}-address`),
        `The ${path.describe()} has the address ${address}, which lies in the ${subnet.path.describe()} of its router. Give it one outside the router's subnets.`,
      );
    }
  }
  const vrf = context.need(vrfNames, owner.key);
  const item = { kind: 'vrf-loopback', on, owner, vrf, number, addresses } as const;
  plan(context, item, keyOf('loopback', number), path);
}
