/** Networks, subnets, ports and routers, as things that can be taken off the switches. */
import { lineage, type ListSchema, type Schema, schemaAt } from '../../yang/index.js';
import { Branch, changedInstances, Mutex, Path } from '../../tree/index.js';
import { digestOf, type Notes } from '../switch/notes.js';

const TOPOLOGY = 'vts-service:vts-service/sites/site/cisco-vts/tenants/tenant/topologies/topology';
const KINDS = ['network', 'subnetwork', 'port', 'router'];

export function serviceLists({ root }: Schema): ListSchema[] {
  return KINDS.map((kind) => schemaAt(root, `${TOPOLOGY}/${kind}s/${kind}`, 'list'));
}

/** The leaves to set and the nodes to delete, so that a service asks nothing of any switch. */
export function withoutService(root: Branch, service: Path): [Path, string | undefined][] {
  const { schema, key } = service;
  if (schema.kind !== 'list') return [];
  const leaf = (name: string): Path => service.child(schemaAt(schema, name));
  if (schema.name === 'network' || schema.name === 'port')
    return [[leaf('admin-state-up'), 'false']];

  const isRouter = schema.name === 'router';
  // Another tenant's router may have attached a shared subnet.
  const scope = service.steps.find((step) => step.schema.name === (isRouter ? 'topology' : 'site'));
  const interfaces = entriesBelow(root, scope, 'interfaces/interface').filter(
    ([, entry]) => entry.leaf(isRouter ? 'router-id' : 'subnet-id') === key,
  );
  const gateway = ['', '-ip-address', '-ipv6-address'].map((end) => `router-gateway${end}`);
  const own = isRouter ? [...gateway, 'route-leak-profile'].map(leaf) : [];
  return [...interfaces.map(([path]) => path), ...own].map((path) => [path, undefined]);
}

/** The ports that put a port's network on one of its links too. */
export function sharersOf(root: Branch, service: Path): Path[] {
  const port = service.find(root);
  if (service.schema.name !== 'port' || !(port instanceof Branch)) return [];
  const host = port.leaf('binding-host-id');
  const shares = (other: Branch): boolean =>
    other.leaf('network-id') === port.leaf('network-id') &&
    ((host !== undefined && other.leaf('binding-host-id') === host) ||
      [...other.list('connid').entries()].some(([id]) => port.list('connid').get(id)));
  return entriesBelow(root, service.parent?.parent, 'ports/port').flatMap(([path, other]) =>
    shares(other) ? path : [],
  );
}

function entriesBelow(root: Branch, scope: Path | undefined, list: string): [Path, Branch][] {
  const branch = scope?.find(root);
  if (!(branch instanceof Branch)) return [];
  const target = schemaAt(root.schema, `${TOPOLOGY}/${list}`, 'list');
  return [...changedInstances(undefined, branch, target, scope)].flatMap(
    ({ path, after }): [Path, Branch][] => (after ? [[path, after]] : []),
  );
}

/** The folder of notes that lists the services which are un-deployed. */
export const UN_DEPLOYED = 'un-deployed';

export class UnDeployedNotes {
  private readonly writes = new Mutex();

  constructor(private readonly notes: Notes) {}

  read(schema: Schema): Path[] {
    return [...this.notes.in(UN_DEPLOYED).values()].flatMap((note) => {
      const [kind, ...keys] = JSON.parse(note) as string[];
      const list = serviceLists(schema).find(({ name }) => name === kind);
      const path = (list ? lineage(list) : []).reduce<Path | undefined>(
        (parent, node) => new Path(parent, node, node.kind === 'list' ? keys.shift() : undefined),
        undefined,
      );
      return path ?? [];
    });
  }

  /** `services` go by the text of the path. */
  write(services: ReadonlyMap<string, Path>): Promise<void> {
    return this.writes.run(() => {
      const changes = new Map<string, string | undefined>();
      for (const name of this.notes.in(UN_DEPLOYED).keys()) changes.set(name, undefined);
      for (const [text, { schema, steps }] of services) {
        const keys = steps.flatMap(({ key }) => key ?? []);
        changes.set(digestOf(text), JSON.stringify([schema.name, ...keys]));
      }
      return this.notes.put(UN_DEPLOYED, changes);
    });
  }

  flushed(): Promise<void> {
    return this.writes.run(() => this.notes.flushed());
  }
}
