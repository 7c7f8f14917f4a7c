/** A datastore that deploys, with the example fabric, and doubles for its switches. */
import { readFileSync } from 'node:fs';
import { pino } from 'pino';
import type { Test } from 'tap';
import { ALL_RIGHTS, type Client, SYSTEM } from '../../src/datastore/index.js';
import type { DeployOptions } from '../../src/devices/deploy/switch-steps.js';
import { effectOf, Readings, startDeploying } from '../../src/devices/index.js';
import { digestOf } from '../../src/devices/switch/notes.js';
import { decodeConfig } from '../../src/encoding/index.js';
import { Branch, Entries, finish, type Instance, Path } from '../../src/tree/index.js';
import { lineage, operationAt, schemaAt } from '../../src/yang/index.js';
import { type Change, editsOf, uuid } from '../overlay/intent.js';
import { openOverlay, overlay } from '../overlay/open.js';
import { until } from '../../testbed/until.js';
import { Double, type Kind, PASSWORD } from '../../testbed/doubles/double.js';
import { drift } from '../../testbed/doubles/switch-model.js';

const DEVICE = 'vtc-devices:devices/device';
const TOPOLOGY = 'vts-service:vts-service/sites/site/cisco-vts/tenants/tenant/topologies/topology';
const fabric = await decodeConfig(overlay.schema, readFileSync('examples/fabric.xml'));

export const devices = (...device: object[]): Change => ({
  root: { 'vtc-devices:devices': { device } },
});
export const locked = (name: string) =>
  devices({ name, state: { 'admin-state': 'southbound-locked' } });
export const login = (password: string, more = {}): Change => ({
  root: {
    'vtc-devices:devices': {
      authgroups: {
        group: { name: 'fabric', 'default-map': { 'remote-password': password }, ...more },
      },
    },
  },
});

export function unlocked(name: string, { port, kind }: Double) {
  return devices({
    name,
    address: '127.0.0.1',
    port,
    authgroup: 'fabric',
    'device-type': { cli: { 'ned-id': kind === 'ios-xr over SSH' ? 'cisco-ios-xr' : 'cisco-nx' } },
    'ned-settings': { method: kind === 'nx-os over NX-API' ? 'nxapi' : 'cli' },
    state: { 'admin-state': 'unlocked' },
  });
}

/** A network with one port on each host. server1 is on the pair leaf1 and leaf2, the others on leaf3. */
export const networkOn = (name: string, ...hosts: string[]): Change => ({
  shop: {
    network: { id: `$${name}`, name },
    port: hosts.map((host) => ({
      id: `$${name}${host.at(-1)}`,
      'network-id': `$${name}`,
      'binding-host-id': host,
    })),
  },
});

/** Deletes the networks and ports that these changes make. */
export function without(...changes: Change[]): Change {
  const ids = (kind: string) =>
    changes.flatMap(({ shop }) => shop![kind] as { id: string }[]).map(({ id }) => ({ id }));
  return { delete: { shop: { network: ids('network'), port: ids('port') } } };
}

/** A router for the network. */
export const routed = (name: string): Change => ({
  shop: {
    subnetwork: {
      id: `$${name}4`,
      'network-id': `$${name}`,
      cidr: '10.1.1.0/24',
      'gateway-ip': '10.1.1.1',
    },
    router: { id: '$r', 'vrf-name': 'red' },
    interface: { 'subnet-id': `$${name}4`, 'router-id': '$r' },
  },
});

/** A device object for one port, which is given as `leaf3 Eth1/9`. */
export function portSettings(where: string, settings: object) {
  const [device, port = ''] = where.split(' ');
  const name = port.replaceAll('/', '-');
  const kind = /^(Po|BE)/.test(port) ? 'port-channel' : 'ethernet';
  const instance = { 'device-name': device, 'port-name': port, 'device-object': name };
  return {
    vts: {
      'device-objects': { 'device-object': { name, [kind]: settings } },
      'device-object-instances': { 'device-object-instance': instance },
    },
  };
}

export function noPortSettings(where: string): Change {
  const [device, port] = where.split(' ');
  const instance = { 'device-name': device, 'port-name': port };
  return { delete: { vts: { 'device-object-instances': { 'device-object-instance': instance } } } };
}

/** A device template for leaf3. */
export const template = (text: string): Change => ({
  templates: { 'device-template': { name: 'own', commands: { platform: 'N9K', text } } },
  vts: { 'device-template-maps': { 'device-template-map': TEMPLATE_MAP } },
});
const TEMPLATE_MAP = { name: 'own', 'template-name': 'own', 'device-name': 'leaf3' };
export const noTemplate: Change = {
  delete: { vts: { 'device-template-maps': { 'device-template-map': { name: 'own' } } } },
};

function plain(instance: Instance | Entries<Instance>): unknown {
  if (instance instanceof Entries) return [...instance.values()].map(plain);
  if (!(instance instanceof Branch)) return instance;
  const members = instance.schema.children.flatMap((child) => {
    const value = instance.get(child);
    return value === undefined ? [] : [[child.name, plain(value)]];
  });
  return Object.fromEntries(members);
}

export function pathTo(node: string, keys: string[]) {
  return lineage(schemaAt(overlay.schema.root, node)).reduce<Path | undefined>(
    (parent, step) => new Path(parent, step, step.kind === 'list' ? keys.shift() : undefined),
    undefined,
  )!;
}

/** Pass the `file` of a closed one to restart it. */
export async function openDeployed(
  t: Test,
  { file, ...options }: Partial<DeployOptions> & { file?: string } = {},
) {
  let close = () => Promise.resolve();
  t.teardown(() => close());
  const opened = await openOverlay(t, file);
  const { datastore, store, client } = opened;
  const log: string[] = [];
  const readings = new Readings();
  overlay.avoid(readings);
  const deploying = await startDeploying(datastore, {
    overlay,
    readings,
    store,
    decrypt: (token) => token,
    logger: pino({ level: 'trace' }, { write: (line) => log.push(line) }),
    mode: 'atomic',
    waitMs: 60_000,
    checkMs: 0,
    ...options,
  });
  let closing: Promise<void> | undefined;
  close = () => (closing ??= datastore.close().then(deploying.close).then(opened.close));
  t.teardown(close);
  if (!file) {
    await datastore.editRunning(client, fabric);
    await opened.commit(login(PASSWORD));
  }

  const invoke = async (path: Path, name: string, isDryRun: boolean, by: Client) => {
    const operation = operationAt(path.schema as never, `vtc-actions:${name}`);
    const input = isDryRun
      ? [{ schema: schemaAt(operation.input, 'dry-run'), value: '', children: [] }]
      : [];
    return plain(await datastore.operations.invoke(by, operation, path, input));
  };
  const status = (name: string) =>
    plain(
      datastore.readOperational(SYSTEM).at(pathTo(`${DEVICE}/sync-status`, [name]))!.branch,
    ) as Record<string, string>;
  const reaches = (name: string, state: string) => until(() => status(name).state === state);
  const onDevice = (name: string, action: string, by = client) =>
    invoke(pathTo(DEVICE, [name]), action, false, by);
  /** The refusal of a commit, as its tag and its message. */
  const refusalOf = (change: Change) =>
    opened.commit(change).then(
      () => 'It was committed.',
      (error: unknown) => `${(error as { tag: string }).tag}: ${(error as Error).message}`,
    );
  return {
    ...opened,
    close,
    /** The commands that a dry run shows, by switch. */
    dryRun: async (change: Change) => {
      const transition = await datastore.editRunning(client, editsOf(change), { testOnly: true });
      const { device } = finish(effectOf(overlay, transition, ALL_RIGHTS, readings));
      return Object.fromEntries(device.map(({ name, commands }) => [name, commands]));
    },
    log,
    status,
    reaches,
    onDevice,
    /** `service` is a kind and a name, as in `network web`. */
    onService: (service: string, action: string, { isDryRun = false, by = client } = {}) => {
      const [kind, name] = service.split(' ');
      return invoke(
        pathTo(`${TOPOLOGY}/${kind}s/${kind}`, ['dc1', 'shop', 'shop', uuid(name!)]),
        action,
        isDryRun,
        by,
      );
    },
    refusalOf,
    /** Likewise for one that the store fails to keep, once the switches have taken it. */
    failureOf: async (change: Change) => {
      const append = store.append.bind(store);
      store.append = () => Promise.reject(new Error('disk full'));
      return refusalOf(change).finally(() => (store.append = append));
    },
    /** A confirmed commit, or a follow-up of one. Resolves like `refusalOf`. */
    provisionally: async (change: Change) => {
      await datastore.editCandidate(client, editsOf(change));
      return datastore.commit(client, { confirmed: { timeoutSeconds: 600 } }).then(
        () => 'It was committed.',
        (error: unknown) => datastore.discardChanges(client).then(() => (error as Error).message),
      );
    },
    /** How a double differs from what is intended for it. */
    driftOf: (name: string, double: Double) => drift(double.running, opened.config(name)),
    /** Resolves when the switch has nothing more to do. */
    settled: async (name: string) => {
      await reaches(name, 'in-sync');
      await onDevice(name, 'sync-from');
      const unsaved = `${digestOf(name)}/unsaved`;
      await until(async () => !(await store.notes()).has(unsaved));
    },
    /** Unlocks a switch, with a new double behind it. */
    attach: async (name: string, kind?: Kind) => {
      const double = await Double.start(t, kind);
      await opened.commit(unlocked(name, double));
      await reaches(name, 'in-sync');
      return double;
    },
  };
}

/** With a double for leaf3. */
export async function openLeaf3(t: Test, kind?: Kind) {
  const deployed = await openDeployed(t);
  const leaf3 = await deployed.attach('leaf3', kind);
  const has = (line: string) => leaf3.running.lines.includes(line);
  const sync = async () => (await deployed.onDevice('leaf3', 'check-sync')).info ?? 'in sync';
  return { ...deployed, leaf3, has, sync };
}
