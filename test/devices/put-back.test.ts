/** A commit that fails leaves each switch as it was, or says what differs. */
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import t from 'tap';
import { Overdue, SwitchWait } from '../../src/devices/deploy/timeouts.js';
import { until } from '../../testbed/until.js';
import type { Change } from '../overlay/intent.js';
import {
  networkOn,
  noPortSettings,
  noTemplate,
  openDeployed,
  openLeaf3,
  portSettings,
  routed,
  template,
  without,
} from './deployed.js';

const THEIRS = 'interface Ethernet1/9\n description storage\n mtu 9216\n shutdown';
const OURS = { 'port-description': 'web', mtu: 9000, speed: 1000, enabled: true };

await t.test("the operator's settings of a port", async (t) => {
  const { attach, refusalOf, status, close, file } = await openDeployed(t);
  const leaf3 = await attach('leaf3');
  leaf3.running.apply(THEIRS);
  const earlier = leaf3.running.everything;

  leaf3.failAt(/^speed/, 'refuse');
  t.match(await refusalOf(portSettings('leaf3 Eth1/9', OURS)), /"speed 1000".*are put back/);
  t.strictSame(leaf3.running.everything, earlier, 'are put back after a refusal');

  leaf3.failAt(/^speed/, 'refuse');
  leaf3.failAt(/^description storage/, 'refuse', Infinity);
  const refusal = await refusalOf(portSettings('leaf3 Eth1/9', OURS));
  const differs = /"leaf3" .*it needs: "interface Ethernet1\/9 \/ description storage"\./;
  t.match(refusal, differs, 'or the error has the line that differs');
  t.notMatch(refusal, 'are put back');
  t.match(status('leaf3')['last-error'], differs);
  t.ok(leaf3.running.lines.includes('interface Ethernet1/9 / mtu 9216'), 'the rest is back');

  await close();
  leaf3.release();
  const second = await openDeployed(t, { file });
  await second.settled('leaf3');
  t.strictSame(leaf3.running.everything, earlier, 'the ledger has the reading after a restart');

  await second.commit(portSettings('leaf3 Eth1/9', OURS));
  await second.commit(
    portSettings('leaf3 Eth1/9', { ...OURS, mtu: 1500, 'port-description': 'www' }),
  );
  t.strictSame(second.driftOf('leaf3', leaf3), []);
  await second.close();
  const third = await openDeployed(t, { file });
  await third.commit(noPortSettings('leaf3 Eth1/9'));
  t.strictSame(leaf3.running.everything, earlier, 'and they return when ours are removed');
});

await t.test("a refusal in a put-back does not keep the operator's settings away", async (t) => {
  const { attach, refusalOf, store, settled } = await openDeployed(t);
  const leaf3 = await attach('leaf3');
  leaf3.running.apply(THEIRS);
  const earlier = leaf3.running.everything;
  store.append = () => Promise.reject(new Error('disk full'));
  leaf3.failAt(/^switchport trunk allowed vlan remove/, 'refuse', Infinity);
  t.match(
    await refusalOf({ ...portSettings('leaf3 Eth1/9', OURS), ...networkOn('web', 'server2') }),
    /disk full.*But not every switch is as it was. The switch "leaf3" .*it needs: .*"no vlan 1001"/,
  );
  const ofPort = (lines: string[]) => lines.filter((line) => line.includes('1/9'));
  t.strictSame(ofPort(leaf3.running.everything), ofPort(earlier));
  t.ok(leaf3.running.lines.includes('vlan 1001'), 'but what the refused line uses stays');
  leaf3.release();
  await settled('leaf3');
  t.strictSame(leaf3.running.everything, earlier);
});

await t.test(
  'a line that a template has replaced returns, though we do not know the command',
  async (t) => {
    const { attach, commit } = await openDeployed(t);
    const leaf3 = await attach('leaf3');
    leaf3.running.apply('interface Ethernet1/9\n load-interval 30');
    const earlier = leaf3.running.everything;
    await commit(template('interface Ethernet1/9\n  load-interval 5'));
    t.ok(leaf3.running.lines.includes('interface Ethernet1/9 / load-interval 5'));
    await commit(template('interface Ethernet1/9\n  load-interval 10'));
    await commit(noTemplate);
    t.strictSame(leaf3.running.everything, earlier);
  },
);

await t.test('any configuration, any commit, any fault at any command of any switch', async (t) => {
  const { attach, commit, refusalOf, settled, onDevice, store } = await openDeployed(t);
  const names = ['leaf1', 'leaf2', 'leaf3'];
  const leaves = [
    await attach('leaf1'),
    await attach('leaf2', 'nx-os over NX-API'),
    await attach('leaf3'),
  ];
  await commit(networkOn('web', 'server1', 'server2'));
  const clean = leaves.map((leaf) => leaf.running.copy());

  // The wait for a switch that hangs runs out at once.
  for (const name of ['limit', 'limitPutBack'] as const) {
    const original = Reflect.get(SwitchWait.prototype, name);
    t.teardown(() => Object.assign(SwitchWait.prototype, { [name]: original }));
    SwitchWait.prototype[name] = async (work) => {
      let isOver = false;
      const late = until(() => isOver || leaves.some((leaf) => leaf.isHanging)).then(() => {
        throw new Overdue('in time');
      });
      return Promise.race([work, late]).finally(() => (isOver = true));
    };
  }

  // A fault that a commit outlives, such as a pair's member going down, must not let it through.
  store.append = () => Promise.reject(new Error('disk full'));

  const lines = [
    THEIRS,
    'interface Ethernet1/9\n speed 100',
    'interface Ethernet1/2\n switchport mode trunk',
    'interface Ethernet1/2\n switchport trunk allowed vlan 1500-1503',
    'interface port-channel1\n switchport mode trunk\n switchport trunk allowed vlan none\n vpc peer-link',
    'vlan 1001\n mode theirs',
    'interface nve1\n member vni 10000\n  suppress-arp',
    'vlan 77\n name storage',
  ];
  const commits: Change[] = [
    networkOn('db', 'server1', 'server2', 'server3'),
    routed('web'),
    { ...portSettings('leaf3 Eth1/9', OURS), ...networkOn('db', 'server1') },
    { delete: { vts: { tenants: { tenant: { name: 'shop' } } } } },
    { shop: { network: { id: '$web', 'vts-allocated-vni': 20000 } } },
  ];
  const mishap = fc.record({
    theirs: fc.subarray(lines),
    change: fc.constantFrom(...commits),
    victim: fc.nat(2),
    position: fc.nat(14),
    fault: fc.constantFrom(...(['refuse', 'drop', 'drop-after', 'hang'] as const)),
  });
  const sampling = {
    seed: Number(process.env.SEED ?? 14),
    numRuns: Number(process.env.RUNS ?? 28),
  };
  for (const { theirs, change, victim, position, fault } of fc.sample(
    fc.noBias(mishap),
    sampling,
  )) {
    await Promise.all(names.map(settled));
    for (const leaf of leaves) for (const text of theirs) leaf.running.apply(text);
    const earlier = leaves.map((leaf) => leaf.running.everything);
    leaves[victim]!.failAt(position, fault);
    const refusal = await refusalOf(change);
    leaves[victim]!.release();
    const now = () => leaves.map((leaf) => leaf.running.everything);
    const story = `${fault} at ${position} on ${names[victim]}: ${refusal}`;
    if (refusal.includes('are put back')) assert.deepEqual(now(), earlier, story);
    await until(async () => {
      await Promise.all(names.map((name) => onDevice(name, 'sync-from')));
      return isDeepStrictEqual(now(), earlier);
    }).catch(() => {
      assert.deepEqual(now(), earlier, story);
    });
    for (const [i, leaf] of leaves.entries()) leaf.running = clean[i]!.copy();
    await Promise.all(names.map((name) => onDevice(name, 'sync-from')));
  }
  t.strictSame(
    leaves.flatMap((leaf) => leaf.violations),
    [],
  );
});

await t.test("the operator's setting returns, though ours has come to be the same", async (t) => {
  const { attach, commit } = await openDeployed(t);
  const leaf3 = await attach('leaf3');
  leaf3.running.apply(THEIRS);
  const earlier = leaf3.running.everything;
  const theirs = { 'port-description': 'storage', mtu: 9216, enabled: false };
  for (const ours of [OURS, { ...OURS, mtu: 1500 }]) {
    await commit(portSettings('leaf3 Eth1/9', ours));
    await commit(portSettings('leaf3 Eth1/9', theirs));
    const from = leaf3.writes.length;
    await commit(noPortSettings('leaf3 Eth1/9'));
    t.strictSame(leaf3.running.everything, earlier);
    t.notMatch(leaf3.writes.slice(from).join(), /shutdown|mtu/, 'and is not touched for that');
  }
});

await t.test('a setting of ours that is hidden, or left over, is put back too', async (t) => {
  const { leaf3, commit, failureOf } = await openLeaf3(t);
  leaf3.running.apply(
    'system default switchport shutdown\ninterface Ethernet1/9\n mtu 9216\n no shutdown',
  );
  const isPutBack = async (change: Change) => {
    const earlier = leaf3.running.everything;
    t.match(await failureOf(change), 'disk full');
    t.strictSame(leaf3.running.everything, earlier);
  };
  await commit(portSettings('leaf3 Eth1/9', { mtu: 1500, enabled: false }));
  await isPutBack(noPortSettings('leaf3 Eth1/9'));

  await commit(portSettings('leaf3 Eth1/8', { enabled: true }));
  await commit(noPortSettings('leaf3 Eth1/8'));
  await isPutBack(portSettings('leaf3 Eth1/8', { enabled: false }));
});

await t.test('a feature goes again, though what was there before seems to need it', async (t) => {
  const { leaf3, commit, failureOf } = await openLeaf3(t);
  const earlier = leaf3.running.apply(
    'feature nv overlay\ninterface nve1\n source-interface loopback1\n no shutdown',
  ).everything;
  await failureOf(networkOn('web', 'server2'));
  t.strictSame(leaf3.running.everything, earlier);
  await commit(networkOn('web', 'server2'));
  await commit(without(networkOn('web', 'server2')));
  t.notMatch(leaf3.show(), 'feature bgp');
});

await t.test('a sync-to right after a cancel still gives back what was read', async (t) => {
  const { leaf3, commit, provisionally, datastore, client, onDevice } = await openLeaf3(t);
  await commit(networkOn('web', 'server2'));
  const earlier = leaf3.running.apply('vlan 1001\n mode theirs').everything;
  await provisionally(without(networkOn('web', 'server2')));
  leaf3.failAt(/^show running-config/, 'hang');
  const check = onDevice('leaf3', 'check-sync');
  await until(() => leaf3.isHanging);
  await datastore.cancelCommit(client);
  const repair = onDevice('leaf3', 'sync-to');
  await setImmediate();
  leaf3.release();
  await Promise.all([check, repair]);
  t.strictSame(leaf3.running.everything, earlier);
});

await t.test('a bundle of IOS XR is put back, with or without lines', async (t) => {
  const { attach, commit, failureOf } = await openDeployed(t);
  await commit({ switches: { box: { platform: 'ASR9K' } } });
  const box = await attach('box', 'ios-xr over SSH');
  const isPutBack = async (change: Change) => {
    const earlier = box.running.everything;
    await failureOf(change);
    t.strictSame(box.running.everything, earlier);
  };
  box.running.apply('interface TenGigE0/0/0/7\n bundle id 6 mode active');
  await isPutBack(portSettings('box BE6', { mtu: 9000 }));
  await commit(portSettings('box BE7', { enabled: true }));
  await isPutBack(noPortSettings('box BE7'));
});
