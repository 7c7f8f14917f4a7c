/** A confirmed commit with follow-ups: each has its own way back, and a rollback takes back all. */
import { isDeepStrictEqual } from 'node:util';
import t, { type Test } from 'tap';
import { until } from '../../testbed/until.js';
import { LIVE_LEAF } from '../support/doubles.js';
import {
  networkOn,
  noTemplate,
  openDeployed,
  openLeaf3,
  portSettings,
  routed,
  template,
} from './deployed.js';

const NO_TENANT = { delete: { vts: { tenants: { tenant: { name: 'shop' } } } } };
const named = (name: string) => ({ shop: { router: { id: '$r', 'vrf-name': name } } });

async function start(t: Test) {
  const deployed = await openLeaf3(t);
  /** A rollback is pushed in the background. */
  const returnsTo = async (earlier: string[], why: string) => {
    const { running } = deployed.leaf3;
    await until(() => isDeepStrictEqual(running.everything, earlier)).catch(() => undefined);
    t.strictSame(running.everything, earlier, why);
  };
  const cancel = () => deployed.datastore.cancelCommit(deployed.client);
  return { ...deployed, cancel, returnsTo };
}

await t.test("the operator's lines in a VRF that is renamed again and again", async (t) => {
  const { leaf3, commit, provisionally, returnsTo, cancel, has, close, file } = await start(t);
  await commit(networkOn('web', 'server2'));
  await commit(routed('web'));
  const original = leaf3.running.apply('vrf context red\n ip route 0.0.0.0/0 10.1.1.9').everything;
  await provisionally(named('blue'));
  const renamed = leaf3.running.apply('interface Vlan1001\n ip access-group LATE in').everything;
  for (const [change, refused] of [
    [named('green'), /^vrf context green/],
    [NO_TENANT, /^no vlan/],
  ] as const) {
    leaf3.failAt(refused, 'refuse');
    t.match(await provisionally(change), 'are put back');
    t.strictSame(leaf3.running.everything, renamed, 'outlast a follow-up that fails');
  }
  leaf3.running.apply('interface Vlan1001\n no ip access-group LATE in');
  await provisionally(named('green'));
  t.ok(has('vrf context green / ip route 0.0.0.0/0 10.1.1.9'), 'and one that succeeds');
  await provisionally(NO_TENANT);
  await cancel();
  await returnsTo(original, 'and a cancel');

  await provisionally(NO_TENANT);
  await provisionally(networkOn('db', 'server2'));
  await close();
  await openDeployed(t, { file });
  await returnsTo(original, 'and a restart');
});

await t.test('an adoption, and a follow-up that deletes it', async (t) => {
  const { leaf3, provisionally, returnsTo, cancel, onDevice, datastore, client, has } =
    await start(t);
  const original = leaf3.running.load(LIVE_LEAF).everything;
  await onDevice('leaf3', 'sync-from');
  const { shop } = networkOn('web', 'server2');
  const adoption = { shop: { ...shop, network: { id: '$web', 'vts-allocated-vni': 10110 } } };
  leaf3.running.apply('no interface Vlan110');
  const earlier = original.filter((line) => !line.startsWith('interface Vlan110'));
  await provisionally(adoption);
  await provisionally(NO_TENANT);
  t.notOk(has('vlan 110'));
  await cancel();
  await returnsTo(earlier, 'a cancel gives it back, though intent is as it was');

  await onDevice('leaf3', 'sync-from');
  t.equal(await provisionally(adoption), 'It was committed.');
  await provisionally(NO_TENANT);
  await datastore.commit(client);
  await onDevice('leaf3', 'sync-to');
  t.notOk(has('vlan 110'), 'a confirmation does not');
});

await t.test('a cancel does not bring what only a follow-up has seen', async (t) => {
  const { leaf3, commit, provisionally, returnsTo, cancel } = await start(t);
  const port = 'interface Ethernet1/8';
  leaf3.running.apply(`vrf context x\n${port}\n no switchport\n ip address 192.0.2.1/24`);
  await commit(template(`${port}\n  vrf member x`));
  const earlier = leaf3.running.apply('interface Ethernet1/6\n mtu 9216').everything;
  for (const change of [
    noTemplate,
    template(`${port}\n  switchport`),
    portSettings('leaf3 Eth1/6', { 'channel-group': 6 }),
    portSettings('leaf3 Po6', { mtu: 9000 }),
  ])
    t.equal(await provisionally(change), 'It was committed.');
  await cancel();
  await returnsTo(earlier, 'the address stays away');
});
