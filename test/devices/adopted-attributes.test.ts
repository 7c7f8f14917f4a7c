/** What an adopted gateway, route or VNI says beyond the intent, and what stands beside it. */
import t from 'tap';
import { Double } from '../../testbed/doubles/double.js';
import type { Change } from '../overlay/intent.js';
import { LIVE_LEAF } from '../support/doubles.js';
import { networkOn, openDeployed, openLeaf3, routed, unlocked } from './deployed.js';
import { asItIs, openLiveLeaf } from './live-leaf.js';

const asItIsBut = (lists: object): Change => ({ shop: { ...asItIs().shop, ...lists } });
const ROUTER = { id: '$r', 'vrf-name': 'red', 'vts-allocated-vni': 50001 };
const secondSubnet = (cidr: string, gateway: string): Change => ({
  shop: {
    ...networkOn('db', 'server3').shop,
    subnetwork: { id: '$db4', 'network-id': '$db', cidr, 'gateway-ip': gateway },
    interface: { 'subnet-id': '$db4', 'router-id': '$r' },
  },
});
const DB = secondSubnet('10.1.2.0/24', '10.1.2.1');
const defaultRoute = (more = {}) => ({
  'static-routes': {
    'static-route': { destination: '0.0.0.0/0', 'next-hop': '10.1.1.9', ...more },
  },
});

await t.test('a gateway has the tag by which its VRF advertises subnets', async (t) => {
  const { leaf3, connect, commit, onDevice, sync } = await openLiveLeaf(t);
  const addresses = () =>
    leaf3
      .show()
      .match(/ip address .*/g)
      ?.sort();
  const both = ['ip address 10.1.1.1/24 tag 12345', 'ip address 10.1.2.1/24 tag 12345'];
  await connect('unlocked');
  await commit(asItIs());
  leaf3.running.apply('no interface Vlan110');
  await onDevice('leaf3', 'sync-to');
  t.strictSame(addresses(), both.slice(0, 1), 'after a repair');
  await commit(DB);
  t.strictSame(addresses(), both, 'if it is new');
  for (const isUp of [false, true])
    await commit({ shop: { port: { id: '$web2', 'admin-state-up': isUp } } });
  t.strictSame(addresses(), both, 'and when its network returns');
  t.equal(await sync(), 'in sync');
});

for (const [why, config] of Object.entries({
  'the route map passes more': `${LIVE_LEAF}route-map TAGGED permit 20\n`,
  'no interface has it': LIVE_LEAF.replace('/24 tag 12345', '/24'),
}))
  await t.test(`a new gateway gets no tag if ${why}`, async (t) => {
    const { leaf3, connect, commit } = await openLiveLeaf(t, config);
    await connect('unlocked');
    await commit(asItIs());
    await commit(DB);
    t.match(leaf3.show(), /ip address 10.1.2.1\/24$/m);
    t.notMatch(leaf3.writes.join(), '10.1.1.1');
  });

await t.test('a tag that someone adds to an address of ours is drift, and stays', async (t) => {
  const { leaf3, commit, sync, onDevice } = await openLeaf3(t);
  await commit(networkOn('web', 'server2'));
  await commit(routed('web'));
  const line = 'ip address 10.1.1.1/24 tag 666';
  leaf3.running.apply(`interface Vlan1001\n no ip address 10.1.1.1/24\n ${line}`);
  await onDevice('leaf3', 'sync-to');
  t.match(await sync(), `left there: "interface Vlan1001 / ${line}"`);
});

await t.test('a static route with a name and a tag is adopted, and goes whole', async (t) => {
  const route = 'ip route 0.0.0.0/0 10.1.1.9 name FW tag 7 200';
  const { leaf3, connect, commit, refusalOf, sync } = await openLiveLeaf(
    t,
    `${LIVE_LEAF}vrf context red\n  ${route}\n`,
  );
  await connect('unlocked');
  t.match(await refusalOf(asItIsBut({ router: { ...ROUTER, ...defaultRoute() } })), 'lacks "ip');
  await commit(asItIsBut({ router: { ...ROUTER, ...defaultRoute({ distance: 200 }) } }));
  t.notMatch(leaf3.writes.join(), 'ip route');
  t.equal(await sync(), 'in sync');
  await commit({ delete: { shop: { router: { id: '$r', 'static-routes': {} } } } });
  t.notMatch(leaf3.show(), 'ip route');
});

await t.test('what stands beside the blocks of the intent is refused and named', async (t) => {
  const { leaf3, connect, refusalOf, onDevice } = await openLiveLeaf(t);
  await connect('unlocked');
  const network = { id: '$web', 'vts-allocated-vni': 10110 };
  const suppressing = { ...network, 'arp-suppression': 'nwk-arp-suppression-enabled' };
  for (const [config, change, named] of [
    [
      LIVE_LEAF,
      asItIsBut({ network: { ...network, 'vts-allocated-vni': 10101 } }),
      '"interface Vlan110 / ip address 10.1.1.1/24 tag 12345" overlaps the 10.1.1.1/24 of',
    ],
    [
      `${LIVE_LEAF}interface loopback9\n  vrf member red\n  ip address 10.1.1.77/32\n`.replace(
        /interface Vlan110\n( .*\n)+/,
        '',
      ),
      asItIs(),
      '"interface loopback9 / ip address 10.1.1.77/32" overlaps',
    ],
    [
      LIVE_LEAF.replace('bgp 65000', 'bgp 65001'),
      asItIs(),
      '"router bgp 65001" has another AS than the 65000 of the intent',
    ],
    [
      LIVE_LEAF.replace(
        '  member vni 10110\n',
        '  global suppress-arp\n$&    suppress-arp disable\n',
      ),
      asItIsBut({ network: suppressing }),
      'suppress-arp disable" would become "suppress-arp"',
    ],
  ] as const) {
    leaf3.running.root.clear();
    const earlier = leaf3.running.load(config).everything;
    await onDevice('leaf3', 'sync-from');
    t.match(await refusalOf(change), named);
    t.strictSame(leaf3.running.everything, earlier);
  }
});

await t.test('IOS XR: the AS, and a static route with a description', async (t) => {
  const { commit, refusalOf, onDevice } = await openDeployed(t);
  const box = await Double.start(t, 'ios-xr over SSH');
  box.running.load(`router bgp 65001
router static
 vrf red
  address-family ipv4 unicast
   0.0.0.0/0 10.1.1.9 tag 7 description to the firewall`);
  await commit({
    switches: { box: { platform: 'ASR9K', ip: '10.0.0.9' } },
    hosts: { host9: ['box TenGigE0/0/0/1'] },
  });
  await commit(unlocked('box', box));
  const router = { ...ROUTER, ...defaultRoute() };
  const tenant = { shop: { ...networkOn('web', 'host9').shop, ...routed('web').shop, router } };
  t.match(await refusalOf(tenant), '"router bgp 65001" has another AS than the 65000');
  await commit({ ...tenant, switches: { box: { platform: 'ASR9K', asn: 65001 } } });
  t.notMatch(box.writes.join(), '0.0.0.0/0');
  t.equal((await onDevice('box', 'check-sync')).result, 'in-sync');
});

await t.test("a record that does not list the operator's rd and route map", async (t) => {
  const { connect, commit, settled, store, close, file } = await openLiveLeaf(t);
  await connect('unlocked');
  await commit(asItIs());
  await settled('leaf3');
  const older = [...(await store.notes())].flatMap(([key, text]): [string, string][] => {
    if (!text.includes('listsFallbacks')) return [];
    const record = JSON.parse(text);
    const tolerated = record.tolerated?.filter((path: string) => !/ (rd|redistribute) /.test(path));
    return [[key, JSON.stringify({ ...record, tolerated, listsFallbacks: undefined })]];
  });
  t.ok(older.length > 0);
  await store.putNotes(new Map(older));
  await close();
  const { onDevice } = await openDeployed(t, { file });
  t.equal((await onDevice('leaf3', 'check-sync')).result, 'in-sync');
});
