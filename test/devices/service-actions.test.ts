/** The actions of a service take it out of the intent, whatever else stands on it. */
import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { parse } from 'yaml';
import { serviceLists } from '../../src/devices/deploy/services.js';
import { Intent } from '../../src/devices/deploy/intent.js';
import { type Branch, changedInstances } from '../../src/tree/index.js';
import { type Change, shortened } from '../overlay/intent.js';
import { configOf, overlay } from '../overlay/open.js';
import { networkOn, openDeployed, routed } from './deployed.js';

const SCENARIOS = 'test/scenarios';
const ACTIONS = ['check-sync', 'deep-check-sync', 'get-modifications', 're-deploy', 'touch'];

const servicesIn = (root: Branch) =>
  serviceLists(overlay.schema).flatMap((list) =>
    Array.from(changedInstances(undefined, root, list), ({ path }) => path),
  );

const commands = (text: string) => ({ platform: 'N9K', text });
const mapped = (name: string) => ({
  'template-maps': { 'template-map': { 'template-name': name } },
});

/** For the routed network web, on server2. */
const RICH: Change = {
  switches: { border: { use: 'border-leaf', ip: '192.0.2.31' } },
  templates: {
    'l2-template': {
      name: 'relay',
      commands: commands(
        'ip access-list seen\n  10 remark web\nntp server 192.0.2.1 use-vrf {{ vrf }}',
      ),
    },
    'l3-template': {
      name: 'note',
      commands: commands('vrf context {{ vrf }}\n  description shop'),
    },
  },
  profiles: { 'route-leak-profile': { name: 'out', 'to-global': ['10.1.1.0/24'] } },
  tenant: { 'port-extension': { name: 'lb', 'remote-as': 65201 }, 'security-group': { id: '$g' } },
  vts: {
    trunks: {
      trunk: {
        id: '$trunk',
        'tenant-name': 'shop',
        'topology-id': 'shop',
        'port-id': '$web2',
        'sub-ports': { 'port-id': '$sub', 'segmentation-type': 'vlan', 'segmentation-id': 77 },
      },
    },
  },
  shop: {
    network: [
      { id: '$web', ...mapped('relay') },
      { id: '$db' },
      { id: '$ext', 'router-external': true },
    ],
    subnetwork: [
      { id: '$web6', 'network-id': '$web', cidr: '2001:db8::/64', 'gateway-ip': '2001:db8::1' },
      { id: '$ext4', 'network-id': '$ext', cidr: '10.2.2.0/24', 'gateway-ip': '10.2.2.1' },
    ],
    interface: { 'subnet-id': '$web6', 'router-id': '$r' },
    router: {
      id: '$r',
      'router-gateway': '$ext',
      'router-gateway-ip-address': '10.2.2.2',
      'route-leak-profile': 'out',
      'static-routes': { 'static-route': { destination: '10.9.0.0/16', 'next-hop': '10.1.1.9' } },
      ...mapped('note'),
    },
    port: [
      {
        id: '$web2',
        'port-extension': 'lb',
        'security-groups': ['$g'],
        'fixed-ips': {
          'fixed-ip': [{ 'ip-address': '10.1.1.9' }, { 'ip-address': '2001:db8::9' }],
        },
      },
      { id: '$sub', 'network-id': '$db' },
    ],
  },
};

await t.test('every action on every service of a rich intent', async (t) => {
  const { attach, commit, onService, driftOf, datastore } = await openDeployed(t);
  const leaf3 = await attach('leaf3');
  for (const change of [networkOn('web', 'server2'), routed('web'), RICH]) await commit(change);
  const border = await attach('border');

  const shown = new Map<string, string>();
  for (const { schema, key } of servicesIn(datastore.running.root)) {
    const service = `${schema.name} ${shortened(key!).slice(1)}`;
    for (const action of [...ACTIONS, 'reactive-re-deploy', 'un-deploy'])
      await onService(service, action);
    shown.set(service, leaf3.show() + border.show());
    for (const action of ACTIONS) await onService(service, action);
    t.strictSame([...driftOf('leaf3', leaf3), ...driftOf('border', border)], [], service);
  }
  const remaining = (service: string) =>
    [
      'vrf context red',
      'neighbor 10.1.1.9',
      'neighbor 2001:db8::9',
      'ntp server',
      'list seen',
    ].filter((line) => shown.get(service)!.includes(line));
  t.strictSame(remaining('router r'), [], 'what needs the router goes with it, all of a template');
  t.strictSame(
    remaining('subnetwork web6'),
    ['vrf context red', 'neighbor 10.1.1.9', 'ntp server', 'list seen'],
    'and no more than what needs the subnet',
  );
});

await t.test('a router on Linux stops importing from one that is taken off', async (t) => {
  const { commit, datastore } = await openDeployed(t);
  const target = { value: '64512:1', direction: 'both' };
  await commit({
    switches: { linux1: { platform: 'linux', ip: '192.0.2.21' } },
    hosts: { host1: ['linux1 swp1'] },
    templates: {
      'route-template': { name: 'shared', 'route-targets': { 'route-target': target } },
    },
  });
  for (const [i, name] of ['web', 'db'].entries()) {
    await commit(networkOn(name, 'host1'));
    const [network, subnet, router] = [`$${name}`, `$${name}4`, `$r${i}`];
    await commit({
      shop: {
        subnetwork: {
          id: subnet,
          'network-id': network,
          cidr: `10.1.${i}.0/24`,
          'gateway-ip': `10.1.${i}.1`,
        },
        router: { id: router },
        interface: { 'subnet-id': subnet, 'router-id': router },
      },
    });
  }
  await commit({
    shop: { router: ['$r0', '$r1'].map((id) => ({ id, 'route-template': ['shared'] })) },
  });
  const intent = new Intent(overlay, datastore.running, new Map());
  t.match(configOf(await intent.state, 'linux1'), 'import vrf');
  for (const service of servicesIn(intent.root))
    t.notMatch(
      configOf(await intent.without(service).state, 'linux1'),
      /import vrf|import 64512:1/,
    );
});

await t.test('each service, and all at once, can be taken out of every scenario', async (t) => {
  for (const name of readdirSync(SCENARIOS).filter((each) => each.endsWith('.yaml'))) {
    await t.test(name, async (t) => {
      const { given = [], steps } = parse(readFileSync(`${SCENARIOS}/${name}`, 'utf8'));
      const { commit, datastore } = await openDeployed(t);
      const refusals: string[] = [];
      for (const change of given) await commit(change);
      for (const { step, edit, outcome } of steps) {
        if (outcome.refused) continue;
        await commit(edit);
        const intent = new Intent(overlay, datastore.running, new Map());
        const all = servicesIn(intent.root);
        for (const some of [all, ...all.map((each) => [each])])
          await intent
            .without(...some)
            .state.catch((error: unknown) => refusals.push(`${step}: ${String(error)}`));
      }
      t.strictSame(refusals, []);
    });
  }
});
