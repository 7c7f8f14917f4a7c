/** The operator's lines beside ours: what a command erases, includes or makes again. */
import t, { type Test } from 'tap';
import type { Kind } from '../../testbed/doubles/double.js';
import { until } from '../../testbed/until.js';
import type { Change } from '../overlay/intent.js';
import {
  devices,
  locked,
  networkOn,
  noTemplate,
  openLeaf3,
  portSettings,
  routed,
  template,
  unlocked,
  without,
} from './deployed.js';

const PORT = 'interface Ethernet1/9';
const LIST = 'switchport trunk allowed vlan';
const VLANS = 'vlan 7\nvlan 8\nvlan 9';
const onPort = (...lines: string[]) => [PORT, ...lines].join('\n  ');

async function start(t: Test, kind?: Kind) {
  const deployed = await openLeaf3(t, kind);
  const { leaf3, commit, failureOf, sync } = deployed;
  /** It fails first, which must leave no trace. */
  const failThenCommit = async (change: Change) => {
    const earlier = leaf3.running.everything;
    t.notMatch(await failureOf(change), 'not every switch');
    t.strictSame(leaf3.running.everything, earlier, 'put back');
    await commit(change);
    t.equal(await sync(), 'in sync');
  };
  return { ...deployed, failThenCommit };
}

await t.test("a template comes and goes, and the operator's lines are as they were", async (t) => {
  const { leaf3, failThenCommit } = await start(t, 'nx-os over NX-API');
  const trunk = (list: string) => onPort('switchport mode trunk', list && `${LIST} ${list}`);
  const family = 'vrf context x\n address-family ipv4 unicast';
  const address = 'ip address 192.0.2.1/24';
  for (const [theirs, text, shown] of [
    [
      onPort('no switchport', address, 'hsrp 1\n   priority 90'),
      onPort('vrf member x'),
      /switchport\n +vrf member x\n$/,
    ],
    [trunk('7,9'), onPort('no switchport'), /1\/9\n {2}no switchport\n$/],
    [trunk('7-9'), onPort(`${LIST} 7,8`), / vlan 7-8\n/],
    [trunk('9'), onPort(`${LIST} 7,8`), / vlan 7-8\n/],
    [trunk('7'), onPort(`${LIST} 1-4094`), /mode trunk\n$/],
    [trunk('7'), onPort(`${LIST} all`), /mode trunk\n$/],
    [trunk(''), onPort(`${LIST} none`), / vlan none\n/],
    [trunk('none'), onPort(`${LIST} 7`), / allowed vlan 7\n/],
    [trunk('7,9'), onPort(`${LIST} add 8`), / allowed vlan 7-9\n/],
    [trunk('7'), onPort(`${LIST} add 7-9`), / allowed vlan 7-9\n/],
    [
      `${family}\n  route-target import 1:1`,
      'vrf context x ! keep\n  address-family ipv4 unicast ! keep\n    route-target both 1:1',
      /route-target both 1:1/,
    ],
  ] as const) {
    t.comment(text);
    leaf3.running.root.clear();
    const earlier = leaf3.running.apply(`${VLANS}\nvrf context x\n${theirs}`).everything;
    await failThenCommit(template(text));
    t.match(leaf3.show(), shown);
    await failThenCommit(noTemplate);
    t.strictSame(leaf3.running.everything, earlier);
  }
});

await t.test("a template's list follows its edits, and keeps our VLANs", async (t) => {
  const { attach, commit } = await start(t);
  const leaf1 = await attach('leaf1');
  const link = 'interface port-channel1';
  leaf1.running.apply(`${VLANS}\n${link}\n switchport mode trunk\n ${LIST} 9\n vpc peer-link`);
  const list = () => /channel1\n(?: .*\n)*?.* allowed vlan (.*)/.exec(leaf1.show())?.[1];
  await commit(networkOn('web', 'server1'));
  for (const vlans of ['7-8', '7']) {
    const change = JSON.stringify(template(`${link} ! keep\n  ${LIST} ${vlans}`));
    await commit(JSON.parse(change.replace('leaf3', 'leaf1')));
    t.equal(list(), `${vlans},1001`);
  }
  await commit(noTemplate);
  t.equal(list(), '9,1001');
  await commit(without(networkOn('web', 'server1')));
  t.equal(list(), '9');
});

await t.test('a put-back restores what any command has erased or turned off', async (t) => {
  const { leaf3, failureOf, refusalOf } = await start(t);
  const svi = 'interface Vlan7';
  leaf3.running.apply(`${VLANS}\n${svi}\n ip address 192.0.2.1/24\n${onPort('udld aggressive')}`);
  const earlier = leaf3.running.everything;
  await failureOf(template(`${svi}\n  ip address 198.51.100.1/24 secondary`));
  t.strictSame(leaf3.running.everything, earlier, 'the redirects');

  const type = leaf3.running.type.bind(leaf3.running);
  leaf3.running.type = (modes, line) => {
    if (line.startsWith('speed')) leaf3.running.at(modes)?.delete('udld aggressive');
    type(modes, line);
  };
  const change = portSettings('leaf3 Eth1/9', { speed: 1000, enabled: false });
  leaf3.failAt(/^shutdown/, 'drop');
  t.match(await refusalOf(change), 'are put back');
  t.strictSame(leaf3.running.everything, earlier, 'a line that no driver knows to be at risk');
  leaf3.failAt(/^udld/, 'refuse', Infinity);
  t.match(await failureOf(change), `it needs: "${PORT} / udld aggressive"`, 'or it is named');
});

await t.test('a port does not leave a VRF with addresses that it got there', async (t) => {
  const { leaf3, commit, refusalOf } = await start(t);
  leaf3.running.apply(`vrf context x\n${onPort('no switchport')}`);
  await commit(template(onPort('vrf member x')));
  leaf3.running.apply(onPort('ip address 192.0.2.1/24'));
  t.match(await refusalOf(noTemplate), '192.0.2.1/24" would be lost with "vrf member x"');
});

await t.test('a line that a terminal could not put back is not replaced', async (t) => {
  const change = portSettings('leaf3 Eth1/9', { 'port-description': 'web' });
  const [cli, api] = [await start(t), await start(t, 'nx-os over NX-API')];
  for (const { leaf3 } of [cli, api]) leaf3.running.apply(onPort('description spare?'));
  t.match(await cli.refusalOf(change), /^in-use: .*description spare\?" has a character/);
  t.ok(cli.has(`${PORT} / description spare?`));
  await cli.failThenCommit(portSettings('leaf3 Eth1/9', { mtu: 9000 }));
  await api.failThenCommit(change);
});

await t.test('blocks that are made again', async (t) => {
  const { leaf3, commit, refusalOf, failureOf, onDevice, sync, has } = await start(t);
  await commit(networkOn('web', 'server2'));
  await commit(routed('web'));
  leaf3.running.apply(`interface Vlan1001
 ip access-group GUARD in
vrf context red
 ip route 0.0.0.0/0 10.1.1.9
router bgp 65000
 vrf red
  neighbor 10.1.1.9
   remote-as 65100`);
  const theirs = () => leaf3.show().match(/GUARD|0\/0 10.1.1.9|neighbor 10.1.1.9|65100/g)?.length;
  const router = (more: object) => ({ shop: { router: { id: '$r', ...more } } });
  for (const change of [
    router({ 'vts-allocated-vni': 30000 }),
    router({ 'vrf-name': 'blue' }),
    router({ 'vrf-name': 'green', 'vts-allocated-vni': 30001 }),
    { shop: { network: { id: '$web', 'vts-allocated-vni': 30002 } } },
  ]) {
    const earlier = leaf3.running.everything;
    await failureOf(change);
    t.strictSame(leaf3.running.everything, earlier);
    await commit(change);
    t.equal(theirs(), 4, "keep the operator's lines");
  }
  t.match(await sync(), 'left there: "vrf context green / ip route', 'which are still drift');

  const target = 'evpn\n vni 30002 l2\n  route-target import 1:30002';
  const renumbered = { shop: { network: { id: '$web', 'vts-allocated-vni': 30003 } } };
  leaf3.running.apply(target);
  t.match(await refusalOf(renumbered), 'import 1:30002" has the old "30002"');
  leaf3.running.apply(target.replace('route', 'no route'));

  await commit(locked('leaf3'));
  await commit(router({ 'vrf-name': 'red' }));
  leaf3.failAt(/^vrf context red/, 'drop');
  await commit(unlocked('leaf3', leaf3));
  await until(() => has('router bgp 65000 / vrf red'));
  await onDevice('leaf3', 'sync-to');
  t.equal(theirs(), 4, 'also if the link drops in between');

  await commit({
    delete: { vts: { tenants: { tenant: { name: 'shop' } } } },
    bank: {
      ...networkOn('db', 'server2').shop,
      ...routed('db').shop,
      router: { id: '$other', 'vrf-name': 'red' },
      interface: { 'subnet-id': '$db4', 'router-id': '$other' },
    },
  });
  t.strictSame([theirs(), has('vrf context red')], [undefined, true], 'but not for another tenant');
});

await t.test('an entry that someone adds to a list of ours is drift, and stays', async (t) => {
  const { leaf3, commit, onDevice, sync } = await start(t);
  const rule = { sequence: 10, prefix: '10.0.0.0/8' };
  await commit(networkOn('web', 'server2'));
  await commit(routed('web'));
  await commit({
    profiles: { 'route-policy-profile': { name: 'p', rule } },
    shop: { router: { id: '$r', 'route-policy-profile': 'p' } },
  });
  const clean = leaf3.running.copy();
  for (const text of [
    'route-map vtc-subnets permit 10\n match tag 5',
    'route-map vtc-subnets deny 5',
    'route-map vtc-rp-p-v4 deny 5',
    'ip prefix-list vtc-rp-p-v4-10 seq 1 deny 10.1.0.0/16',
  ]) {
    leaf3.running = clean.copy().apply(text);
    await onDevice('leaf3', 'sync-to');
    t.match(await sync(), `left there: "${text.replace('\n', ' /')}"`);
  }
});

await t.test('a line that the switch shows in other words is put back too', async (t) => {
  const { leaf3, commit, refusalOf } = await start(t);
  leaf3.running.apply(`logging server 192.0.2.1\n${onPort('load-interval counter 2 60')}`);
  const type = leaf3.running.type.bind(leaf3.running);
  leaf3.running.type = (modes, line) => {
    type(
      modes,
      line.replace(/(?<=server \S+) 5$|(?<=any) log$/, '').replace('load ', 'load-interval '),
    );
  };
  const list = 'ip access-list own\n  10 permit ip any any';
  await commit(template(list));
  const earlier = leaf3.running.everything;
  for (const text of [
    `${list}\nlogging server 192.0.2.2\nlogging server 192.0.2.3 5`,
    `${list}\n  20 deny ip any any log`,
    `${list}\n${onPort('load 30')}`,
  ]) {
    t.match(await refusalOf(template(text)), /no effect of.*are put back/);
    t.strictSame(leaf3.running.everything, earlier);
  }

  leaf3.failAt(/^logging server/, 'hang');
  const refusal = refusalOf(template(`${list}\nlogging server 192.0.2.3`));
  await until(() => leaf3.isHanging);
  leaf3.running.apply('logging server 192.0.2.9');
  leaf3.running.type = (modes, line) => {
    if (line === 'logging server 192.0.2.3') throw new Error('No more servers');
    type(modes, line);
  };
  leaf3.release();
  t.match(await refusal, 'are put back', "one that outlasts our negation is the operator's");
  t.match(leaf3.show(), 'logging server 192.0.2.9');
});

await t.test("a template's line stays when it is written in another way", async (t) => {
  const { leaf3, failThenCommit } = await start(t);
  const earlier = leaf3.running.apply(onPort('description theirs')).everything;
  const from = leaf3.writes.length;
  for (const [prefix, description] of [
    ['::/0', 'description web'],
    ['0::/0', 'desc web'],
    ['::/0', 'description web'],
  ] as const)
    await failThenCommit(template(`ipv6 route ${prefix} Null0\n${onPort(description)}`));
  t.strictSame(
    leaf3.writes.slice(from).filter((line) => line.includes('route 0::')),
    [],
  );
  await failThenCommit(noTemplate);
  t.strictSame(leaf3.running.everything, earlier);
});

await t.test('a template cannot change a line of ours in other words', async (t) => {
  const { commit, refusalOf, has } = await start(t);
  await commit(portSettings('leaf3 Eth1/9', { 'port-description': 'web' }));
  t.match(await refusalOf(template(onPort('desc db'))), 'description web" is intended too');
  t.ok(has(`${PORT} / description web`));
});

await t.test("through any edits of a template, the operator's port comes back", async (t) => {
  const { leaf3, commit, failThenCommit } = await start(t, 'nx-os over NX-API');
  const routedPort = onPort('no switchport', 'ip address 192.0.2.1/24');
  const trunk = onPort('switchport mode trunk', `${LIST} 7,9`);
  await commit(devices({ name: 'leaf3', 'may-overwrite': [PORT] }));
  for (const [theirs, ...versions] of [
    [routedPort, ['vrf member x', 'ip address 192.0.2.1/24']],
    [routedPort, ['vrf member x'], ['vrf member x', 'ip address 198.51.100.1/24']],
    [routedPort, ['ip address 198.51.100.1/24']],
    [trunk, ['no switchport'], ['switchport mode access'], ['no switchport'], [`${LIST} 8`]],
    [trunk, [`${LIST} 8`], ['no switchport']],
    [onPort('mtu 9216'), ['switchport mode trunk', `${LIST} 7,9`, 'channel-group 6']],
  ] as const) {
    leaf3.running.root.clear();
    const earlier = leaf3.running.apply(`${VLANS}\nvrf context x\n${theirs}`).everything;
    for (const lines of versions) await failThenCommit(template(onPort(...lines)));
    await failThenCommit(noTemplate);
    t.strictSame(leaf3.running.everything, earlier, versions.join(' then '));
  }
});
