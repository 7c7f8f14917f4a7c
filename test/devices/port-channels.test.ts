/** Port channels, whose members take over their settings, and which their first member makes. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import type { Change } from '../overlay/intent.js';
import {
  networkOn,
  noPortSettings,
  noTemplate,
  openLeaf3,
  portSettings,
  template,
  without,
} from './deployed.js';

for (const kind of ['nx-os over SSH', 'nx-os over NX-API'] as const) {
  await t.test(`${kind}: joining a port channel`, async (t) => {
    const { leaf3, commit, refusalOf, failureOf, has, sync } = await openLeaf3(t, kind);
    leaf3.running.apply(
      'interface port-channel5\n switchport mode trunk\n switchport trunk allowed vlan 7,9\n mtu 9216\ninterface Ethernet1/8\n mtu 9000',
    );
    const earlier = leaf3.running.everything;
    await commit(portSettings('leaf3 Eth1/7', { 'channel-group': 5 }));
    t.ok(has('interface Ethernet1/7 / mtu 9216'), "a bare port takes the channel's settings");
    t.match(
      await refusalOf(portSettings('leaf3 Eth1/8', { 'channel-group': 5 })),
      /^in-use: .*"interface Ethernet1\/8 \/ mtu 9000" would be overridden by "interface port-channel5"/,
    );
    const device = { name: 'leaf3', 'may-overwrite': ['interface Ethernet1/8'] };
    await commit({
      root: { 'vtc-devices:devices': { device } },
      ...portSettings('leaf3 Eth1/8', { 'channel-group': 5 }),
    });
    t.match(
      await refusalOf(portSettings('leaf3 Eth1/4', { 'channel-group': 5, mtu: 9100 })),
      /^in-use: .*"interface port-channel5" lacks the "mtu 9100" of its member/,
    );
    await commit(portSettings('leaf3 Eth1/6', { 'channel-group': 6, mtu: 9100 }));

    const joined = leaf3.running.everything;
    await failureOf(noPortSettings('leaf3 Eth1/7'));
    t.strictSame(leaf3.running.everything, joined, 'a put-back returns it to its channel');
    await commit(portSettings('leaf3 Eth1/7', { 'channel-group': 6 }));
    t.ok(has('interface Ethernet1/7 / mtu 9100'), "what one channel gave it is not the operator's");
    t.equal(await sync(), 'in sync');
    for (const port of [6, 7, 8]) await commit(noPortSettings(`leaf3 Eth1/${port}`));
    t.strictSame(leaf3.running.everything, earlier, 'and each is as it was when it has left');
  });

  await t.test(`${kind}: leaving a port channel that has changed meanwhile`, async (t) => {
    const { leaf3, commit } = await openLeaf3(t, kind);
    const port = 'interface Ethernet1/7';
    const setOnBoth = (...lines: string[]) => {
      for (const mode of [port, 'interface port-channel5'])
        leaf3.running.apply([mode, ...lines].join('\n '));
    };
    const settings = () => leaf3.running.everything.filter((line) => line.startsWith(port));
    for (const vlans of ['7,9', 'none']) {
      setOnBoth('switchport mode trunk', `switchport trunk allowed vlan ${vlans}`, 'mtu 9000');
      const earlier = settings();
      await commit(portSettings('leaf3 Eth1/7', { 'channel-group': 5 }));
      setOnBoth('switchport trunk allowed vlan add 11', 'mtu 9216');
      if (vlans === 'none') await commit(portSettings('leaf3 Eth1/7', { 'channel-group': 6 }));
      await commit(noPortSettings('leaf3 Eth1/7'));
      t.strictSame(settings(), earlier);
    }
  });
}

await t.test('a channel that someone has deleted is not put back', async (t) => {
  const { leaf3, commit, failureOf } = await openLeaf3(t);
  await commit(portSettings('leaf3 Eth1/6', { 'channel-group': 6 }));
  leaf3.running.apply('interface Ethernet1/6\n no channel-group\nno interface port-channel6');
  const earlier = leaf3.running.everything;
  await failureOf(portSettings('leaf3 Eth1/7', { 'channel-group': 6, mtu: 9000 }));
  t.strictSame(leaf3.running.everything, earlier);
});

await t.test('a channel of ours follows the MTU of all its members, and guards it', async (t) => {
  const { leaf3, commit, refusalOf, sync } = await openLeaf3(t);
  const shared = (mtu: number) => portSettings('leaf3 Eth1/6', { 'channel-group': 6, mtu });
  const instance = { 'device-name': 'leaf3', 'port-name': 'Eth1/7', 'device-object': 'Eth1-6' };
  await commit(shared(9000));
  await commit({ vts: { 'device-object-instances': { 'device-object-instance': instance } } });
  await commit(shared(9216));
  t.strictSame(
    [leaf3.show().match(/mtu \d+/g), await sync()],
    [Array(3).fill('mtu 9216'), 'in sync'],
  );
  t.match(
    await refusalOf(portSettings('leaf3 Po6', { mtu: 1500 })),
    '"interface port-channel6" lacks the "mtu 9216" of its member "interface Ethernet1/6"',
  );
  for (const port of [6, 7]) await commit(noPortSettings(`leaf3 Eth1/${port}`));
  t.strictSame(leaf3.running.everything, []);
});

await t.test("a template's channel stays for as long as a member of ours needs it", async (t) => {
  const { leaf3, commit, failureOf, sync } = await openLeaf3(t);
  await commit(template('interface port-channel6 ! own\n  description web'));
  await commit(portSettings('leaf3 Eth1/6', { 'channel-group': 6, 'channel-mode': 'on' }));
  const earlier = leaf3.running.everything;
  await failureOf(noTemplate);
  t.strictSame(leaf3.running.everything, earlier);
  await commit(noTemplate);
  t.strictSame(
    [leaf3.running.everything, await sync()],
    [['interface Ethernet1/6 / channel-group 6', 'interface port-channel6'], 'in sync'],
  );
  await commit(noPortSettings('leaf3 Eth1/6'));
  t.strictSame(leaf3.running.everything, []);
});

await t.test('a member that differs from its channel is put back as it was', async (t) => {
  const { leaf3, commit, failureOf } = await openLeaf3(t);
  await commit(portSettings('leaf3 Eth1/6', { 'channel-group': 6 }));
  const earlier = leaf3.running.apply('interface port-channel6\n flowcontrol send on').everything;
  leaf3.running.apply('interface Ethernet1/6\n storm-control broadcast level 5');
  const type = leaf3.running.type.bind(leaf3.running);
  leaf3.running.type = (modes, line) => {
    if (line.startsWith('channel-group')) leaf3.running.at(modes)?.clear();
    type(modes, line);
  };
  await failureOf(noPortSettings('leaf3 Eth1/6'));
  t.strictSame(
    leaf3.running.everything,
    [...earlier, 'interface Ethernet1/6 / storm-control broadcast level 5'].sort(),
  );
});

await t.test(
  'what a template has replaced on a member returns, whichever goes first',
  async (t) => {
    const { leaf3, commit } = await openLeaf3(t);
    const port = 'interface Ethernet1/7';
    const list = 'switchport trunk allowed vlan';
    const earlier = leaf3.running.apply(
      `${port}\n switchport mode trunk\n ${list} 20-22\n mtu 9000`,
    ).everything;
    const leaving = noPortSettings('leaf3 Eth1/7');
    for (const line of [`${list} 8`, `${list} add 8`, 'mtu 9100']) {
      for (const removals of [
        [noTemplate, leaving],
        [leaving, noTemplate],
      ]) {
        await commit(template(`${port}\n  ${line}`));
        await commit(portSettings('leaf3 Eth1/7', { 'channel-group': 5 }));
        for (const each of removals) await commit(each);
        t.strictSame(leaf3.running.everything, earlier, line);
      }
    }
  },
);

await t.test('of a large switch, all is read for a port channel', async (t) => {
  const { leaf3, commit, refusalOf, onDevice, has } = await openLeaf3(t);
  const joining = (port: number) =>
    portSettings(`leaf3 Eth1/${port}`, { 'channel-group': 6, 'channel-mode': 'on' });
  leaf3.running.load(Array.from({ length: 5000 }, (_, i) => `ntp server host${i}`).join('\n'));
  await onDevice('leaf3', 'sync-from');
  await commit(joining(6));
  leaf3.running.apply('interface Ethernet1/7\n mtu 9216');
  t.match(await refusalOf(joining(7)), 'mtu 9216" would be overridden');
  leaf3.running.apply('interface port-channel6\n description theirs');
  await commit(noPortSettings('leaf3 Eth1/6'));
  t.ok(has('interface port-channel6 / description theirs'));
});

const TRUNK = 'switchport mode trunk\n switchport trunk allowed vlan';
const THEIRS = `interface port-channel5\n ${TRUNK} 7,9\n mtu 9216
interface Ethernet1/5\n ${TRUNK} 7,9\n mtu 9216\n channel-group 5
interface Ethernet1/7\n description storage\n ${TRUNK} 20-22\n mtu 9000\n speed 1000`;

await t.test('any sequence of objects, each of which fails first at any command', async (t) => {
  const deployed = await openLeaf3(t, 'nx-os over NX-API');
  const { leaf3, commit, refusalOf, failureOf, settled, sync, onDevice } = deployed;
  const ports = ['Eth1/5', 'Eth1/6', 'Eth1/7', 'Po5', 'Po6'];
  const device = { name: 'leaf3', 'may-overwrite': [5, 7].map((n) => `interface Ethernet1/${n}`) };
  await commit({
    root: { 'vtc-devices:devices': { device } },
    hosts: { host5: ['leaf3 port-channel5'], host6: ['leaf3 port-channel6'] },
  });
  await commit(networkOn('web', 'server2'));
  leaf3.running.apply(THEIRS);
  const original = leaf3.running.everything;

  const optional = { requiredKeys: [] };
  const mtu = fc.constantFrom(1500, 9000, 9216);
  const description = fc.constant('web');
  const ethernet = fc.record(
    {
      'channel-group': fc.constantFrom(5, 6, 6),
      mtu,
      speed: fc.constant(1000),
      'port-description': description,
    },
    optional,
  );
  const step = fc.record({
    port: fc.constantFrom(...ports, ...ports.slice(0, 3), 'host5', 'host6'),
    ethernet,
    channel: fc.record({ mtu, 'port-description': description }, optional),
    isRemoval: fc.constantFrom(false, false, true),
    position: fc.nat(12),
    fault: fc.constantFrom(...(['refuse', 'drop', 'drop-after'] as const)),
  });
  const sequences = fc.sample(fc.noBias(fc.array(step, { minLength: 10, maxLength: 10 })), {
    seed: Number(process.env.SEED ?? 14),
    numRuns: Number(process.env.RUNS ?? 5),
  });
  const tenantOn = (host: string) => networkOn(`db${host.at(-1)!}`, host);
  const removalOf = (port: string) =>
    port.startsWith('host') ? without(tenantOn(port)) : noPortSettings(`leaf3 ${port}`);
  let committed = 0;
  for (const sequence of sequences) {
    const [present, story] = [new Set<string>(), [] as string[]];
    const isAsItWas = (earlier: string[], why: string) => {
      assert.deepEqual(leaf3.running.everything, earlier, [...story, why].join('\n'));
    };
    /** Returns whether it is committed in the end. */
    const attempt = async (change: Change, fail: () => void) => {
      const earlier = leaf3.running.everything;
      story.push(JSON.stringify(change));
      assert.doesNotMatch(await failureOf(change), /not every switch/);
      isAsItWas(earlier, 'when it was not stored');
      fail();
      const refusal = await failureOf(change);
      leaf3.release();
      if (refusal.includes('not every switch')) await onDevice('leaf3', 'sync-to');
      await settled('leaf3');
      isAsItWas(earlier, refusal);
      const outcome = await refusalOf(change);
      story.push(outcome);
      if (outcome !== 'It was committed.') isAsItWas(earlier, outcome);
      assert.equal(await sync(), 'in sync', story.join('\n'));
      return outcome === 'It was committed.';
    };
    for (const { port, ethernet, channel, isRemoval, position, fault } of sequence) {
      const isGoing = present.has(port) && (isRemoval || port.startsWith('host'));
      const object = { 'device-objects': { 'device-object': { name: port.replace('/', '-') } } };
      const addition = port.startsWith('host')
        ? tenantOn(port)
        : {
            ...portSettings(`leaf3 ${port}`, port.startsWith('Po') ? channel : ethernet),
            ...(present.has(port) && { delete: { vts: object } }),
          };
      const fail = () => {
        leaf3.failAt(position, fault);
      };
      if (!(await attempt(isGoing ? removalOf(port) : addition, fail))) continue;
      committed++;
      if (isGoing) present.delete(port);
      else present.add(port);
    }
    for (const port of [...present].sort(
      (a, b) => Number(a.startsWith('Po')) - Number(b.startsWith('Po')),
    ))
      assert.ok(await attempt(removalOf(port), () => undefined), story.join('\n'));
    isAsItWas(original, 'when all has been removed');
  }
  t.ok(committed > sequences.length * 3, `${committed} commits went through`);
});
