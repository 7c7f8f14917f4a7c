/** The operator's VLANs and VNIs: when allocation skips them, and when it takes them. */
import t, { type Test } from 'tap';
import { granted, kindAndPlace } from '../../src/overlay/allocation/claims.js';
import { finish } from '../../src/tree/index.js';
import { Double } from '../../testbed/doubles/double.js';
import { type Change, shortened } from '../overlay/intent.js';
import { overlay, recordsOf } from '../overlay/open.js';
import { LIVE_LEAF } from '../support/doubles.js';
import { devices, networkOn, openDeployed, routed, unlocked, without } from './deployed.js';

const VLAN_110 = 'vlan 110\n vn-segment 10110\n';
const WEB = networkOn('web', 'server2');
const vni = (value: number | null, name = 'web'): Change => ({
  shop: { network: { id: `$${name}`, 'vts-allocated-vni': value } },
});
const asking = (value: number | null, name = 'web', host = 'server2'): Change => ({
  shop: {
    ...networkOn(name, host).shop,
    network: { id: `$${name}`, name, 'vts-allocated-vni': value },
  },
});
const portUp = (isUp: boolean) => ({ shop: { port: { id: '$web2', 'admin-state-up': isUp } } });

async function start(t: Test, options: Parameters<typeof openDeployed>[1] = {}) {
  const deployed = await openDeployed(t, options);
  const { commit, onDevice, state, datastore } = deployed;
  const admit = (adminState: string, name = 'leaf3') =>
    commit(devices({ name, state: { 'admin-state': adminState } }));
  return {
    ...deployed,
    admit,
    connect: async (adminState: string, config: string, name = 'leaf3') => {
      const double = await Double.start(t);
      double.running.load(config);
      await commit(
        JSON.parse(JSON.stringify(unlocked(name, double)).replace('unlocked', adminState)),
      );
      await onDevice(name, 'sync-from');
      return double;
    },
    sync: async () => (await onDevice('leaf3', 'check-sync')).info ?? 'in sync',
    /** Such as `web=10000 web@leaf3=1001`. A full computation must agree. */
    held: () => {
      const again = finish(overlay.recompute(state(), datastore.running.root));
      t.strictSame(
        [recordsOf(again), finish(state().planChanges(again))],
        [recordsOf(state()), []],
      );
      return [...state().facts.rows(granted).entries()]
        .flatMap(([key, value]) => {
          const [kind, device] = kindAndPlace(key);
          const id = shortened(key.head.split('\0').at(-1)!).slice(1);
          return kind === 'multicast' ? [] : `${id}${device ? `@${device}` : ''}=${value}`;
        })
        .sort()
        .join(' ');
    },
  };
}

for (const mode of ['atomic', 'queued'] as const)
  for (const [config, ids] of [
    ['vlan 1001\n name theirs', 'web=10000 web@leaf3=1002'],
    ['vlan 5\n vn-segment 10000', 'web=10001 web@leaf3=1001'],
  ] as const)
    await t.test(
      `a former id that is the operator's does not return: ${mode}, ${ids}`,
      async (t) => {
        const { commit, connect, held, settled, sync } = await start(t, { mode });
        await commit(WEB);
        await connect('unlocked', config);
        t.match(await sync(), 'already has');
        await commit(without(WEB));
        await commit(WEB);
        t.equal(held(), ids);
        await settled('leaf3');
      },
    );

await t.test('an adopted VLAN returns, until the operator makes it again', async (t) => {
  const { commit, connect, admit, held, settled, sync } = await start(t);
  const leaf3 = await connect(
    'unlocked',
    `${VLAN_110}interface Ethernet1/7\n switchport access vlan 110`,
  );
  await commit(asking(10110));
  await commit(portUp(false));
  await commit(portUp(true));
  t.equal(held(), 'web=10110 web@leaf3=110', 'though a port of theirs still names it');

  await commit(vni(null));
  await admit('read-only');
  await commit(without(WEB));
  await sync();
  await commit(WEB);
  t.equal(held(), 'web=10110 web@leaf3=110', 'and while its removal is not pushed');

  await admit('unlocked');
  await settled('leaf3');
  await commit(without(WEB));
  leaf3.running.apply(VLAN_110);
  await sync();
  await commit(WEB);
  t.equal(held(), 'web=10000 web@leaf3=1001');
});

await t.test("and one whose interface is still the operator's", async (t) => {
  const { commit, connect, admit, held, sync } = await start(t);
  await connect('unlocked', LIVE_LEAF);
  await commit(asking(10110));
  await admit('read-only');
  await commit(without(WEB));
  await sync();
  await commit(asking(10110));
  t.equal(held(), 'web=10110 web@leaf3=110');
});

await t.test("and one from the pool's range, which a port of theirs names", async (t) => {
  const { commit, connect, held } = await start(t);
  const access = 'interface Ethernet1/7\n switchport access vlan 1500';
  await connect('unlocked', `vlan 1500\n vn-segment 10110\n${access}`);
  await commit(asking(10110));
  await commit(portUp(false));
  await commit(portUp(true));
  t.equal(held(), 'web=10110 web@leaf3=1500');
});

await t.test("a VNI that is the operator's elsewhere returns only while we have it", async (t) => {
  const { commit, connect, admit, held, settled } = await start(t);
  await connect('unlocked', '');
  await commit(WEB);
  await connect('read-only', 'vlan 5\n vn-segment 10000', 'leaf1');
  await admit('read-only');
  await commit(without(WEB));
  await commit(WEB);
  t.equal(held(), 'web=10000 web@leaf3=1001');
  await admit('unlocked');
  await settled('leaf3');
  await commit(without(WEB));
  await commit(WEB);
  t.equal(held(), 'web=10001 web@leaf3=1001');
});

for (const adminState of ['read-only', 'southbound-locked', 'unlocked'])
  await t.test(
    `a VLAN follows a corrected VNI, and goes back with it: ${adminState}`,
    async (t) => {
      const { commit, connect, admit, held } = await start(t);
      await connect('read-only', VLAN_110);
      await admit(adminState);
      await commit(asking(10101));
      for (const [value, vlan] of [
        [10110, 110],
        [10101, 1001],
        [10110, 110],
        [10102, 110],
      ] as const) {
        await commit(vni(value));
        t.equal(held(), `web=${value} web@leaf3=${vlan}`);
      }
    },
  );

await t.test('and a VNI that was left out, of a network or a router', async (t) => {
  const { commit, connect, held, sync, datastore, client } = await start(t);
  await connect('read-only', LIVE_LEAF);
  await commit(WEB);
  await commit(routed('web'));
  const [before, { commitId }] = [held(), datastore.running];
  await commit({ shop: { ...vni(10110).shop, router: { id: '$r', 'vts-allocated-vni': 50001 } } });
  t.equal(held(), 'r=50001 r@leaf3=900 web=10110 web@leaf3=110');
  t.notMatch(await sync(), 'already has');
  await commit(vni(null));
  t.match(held(), 'web=10110 web@leaf3=110', 'a deleted request keeps both');
  await datastore.rollBack(client, commitId);
  t.equal(held(), before);
});

await t.test('VLANs change hands with their VNIs, but none is taken from its holder', async (t) => {
  const { commit, connect, held } = await start(t);
  await connect('read-only', 'vlan 110\n vn-segment 10110\nvlan 120\n vn-segment 10120');
  const both = (web: number, db: number) => ({
    shop: { network: [vni(web).shop!.network, vni(db, 'db').shop!.network] },
  });
  await commit(WEB);
  await commit(asking(10110, 'db'));
  const before = held();
  await commit({ ...without(networkOn('db', 'server2')), ...vni(10110) });
  t.equal(held(), 'web=10110 web@leaf3=110');
  const { shop } = asking(10110, 'db');
  await commit({ shop: { ...shop, network: [shop!.network, vni(null).shop!.network] } });
  t.equal(held(), before);

  await commit(vni(10120));
  await commit(both(10110, 10120));
  t.equal(held(), 'db=10120 db@leaf3=120 web=10110 web@leaf3=110');
  await commit(both(10199, 10110));
  t.equal(held(), 'db=10110 db@leaf3=120 web=10199 web@leaf3=110');
});

await t.test('a pair follows as one, and a vlan-id stands', async (t) => {
  const { commit, connect, held } = await start(t);
  await connect('read-only', VLAN_110, 'leaf2');
  await commit(networkOn('web', 'server1', 'server2'));
  await commit(vni(10101));
  const before = held();
  await commit(vni(10110));
  t.equal(held(), 'web=10110 web@leaf1=110 web@leaf2=110 web@leaf3=1001');
  await commit(vni(10101));
  t.equal(held(), before);
  await commit({ shop: { port: { id: '$web1', 'vlan-id': 7 } } });
  await commit(vni(10110));
  t.equal(held(), 'web=10110 web@leaf1=7 web@leaf2=7 web@leaf3=1001');
});

await t.test(
  'in a device group, all switches follow, and only a clash bars a return',
  async (t) => {
    const { commit, connect, held } = await start(t);
    const device = ['leaf1', 'leaf2', 'leaf3'].map((name) => ({ name }));
    await commit({
      vts: { 'device-groups': { 'device-group': { name: 'all', devices: { device } } } },
    });
    await commit(asking(10101));
    await connect('read-only', 'vlan 1001\nvlan 110\n vn-segment 10110', 'leaf2');
    await commit(without(WEB));
    await commit(asking(10101));
    t.equal(held(), 'web=10101 web@leaf3=1001');
    await commit(networkOn('web', 'server1'));
    await commit(vni(10110));
    t.equal(held(), 'web=10110 web@leaf1=110 web@leaf2=110 web@leaf3=110');
  },
);

await t.test('what was described before the first reading keeps its VLAN', async (t) => {
  const { commit, connect, admit, held, sync, reaches } = await start(t);
  await commit(asking(10110));
  const leaf3 = await connect('read-only', LIVE_LEAF);
  t.match(await sync(), /"vlan 110" has the VNI 10110.*or change it on the switch/);
  await commit(devices({ name: 'leaf3', 'may-overwrite': ['vlan 110'] }));
  await admit('unlocked');
  await reaches('leaf3', 'out-of-sync');
  t.match(await sync(), '"vlan 110" has the VNI 10110', 'nothing permits a VNI twice');
  t.strictSame(leaf3.writes, []);

  await admit('read-only');
  await commit(without(WEB));
  await commit(asking(10110));
  t.equal(held(), 'web=10110 web@leaf3=110', 'until it is made again');
});
