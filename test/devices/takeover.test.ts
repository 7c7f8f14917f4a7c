/** A fabric that is already running. */
import t from 'tap';
import { until } from '../../testbed/until.js';
import { type Change, editsOf } from '../overlay/intent.js';
import { LIVE_LEAF } from '../support/doubles.js';
import { devices, locked, networkOn, openDeployed, routed, unlocked, without } from './deployed.js';
import { asItIs, NO_TENANT, openLiveLeaf } from './live-leaf.js';

const readOnly = devices({ name: 'leaf3', state: { 'admin-state': 'read-only' } });

await t.test('from read-only to unlocked', async (t) => {
  const { leaf3, connect, commit, onDevice, onService, reaches, dryRun, sync, settled } =
    await openLiveLeaf(t);
  await connect('read-only');
  await reaches('leaf3', 'in-sync');
  await commit(asItIs('10.1.1.254'));
  await reaches('leaf3', 'out-of-sync');
  const obstacle =
    '"interface Vlan110 / ip address 10.1.1.1/24 tag 12345" would become "ip address 10.1.1.254/24 tag 12345"';
  t.match(await onDevice('leaf3', 'compare-config'), { info: obstacle });
  t.match(
    (await dryRun(unlocked('leaf3', leaf3))).leaf3,
    /^! The switch already has .*none of this is sent/,
  );

  await commit(asItIs());
  t.match(await onDevice('leaf3', 'sync-to'), { result: 'false', info: 'is read-only' });
  await onService('network web', 're-deploy');
  const { diff } = await onDevice('leaf3', 'compare-config');
  t.strictSame(leaf3.writes, [], 'it is never written or saved');
  t.strictSame(await dryRun(unlocked('leaf3', leaf3)), { leaf3: diff });
  t.equal(
    diff,
    'route-map vtc-subnets permit 10\nvlan 110\n  name web-10110\nvlan 900\n  name router-50001\n',
  );

  await commit(unlocked('leaf3', leaf3));
  await settled('leaf3');
  t.strictSame(
    leaf3.writes.filter((line) => !line.startsWith('copy')),
    diff.trim().split(/\n */),
  );
  t.equal(await sync(), 'in sync', 'with the lines that it had from the start');

  leaf3.running.apply(
    'interface Vlan110\n ip access-group late in\nrouter bgp 65000\n vrf red\n  neighbor 192.0.2.1\n   password 3 hush',
  );
  const foreign =
    /someone else added.*"interface Vlan110 \/ ip access-group late in", "router bgp 65000 \/ vrf red \/ neighbor 192.0.2.1"/;
  t.match(await sync(), foreign, 'later ones are drift');
  await onDevice('leaf3', 'sync-to');
  t.match(await sync(), foreign, 'and are not removed');
  await commit({ shop: { router: { id: '$r', 'vrf-name': 'blue' } } });
  t.ok(
    leaf3.running.lines.includes('interface Vlan110 / ip access-group late in'),
    'not even with a block that is made again',
  );

  await commit(readOnly);
  const { length } = leaf3.writes.filter((line) => !line.startsWith('copy'));
  await commit({ delete: { shop: { port: { id: '$web2' } } } });
  await reaches('leaf3', 'out-of-sync');
  t.equal(leaf3.writes.filter((line) => !line.startsWith('copy')).length, length);
  await commit(unlocked('leaf3', leaf3));
  await settled('leaf3');
  t.notMatch(leaf3.show(), 'vlan 110\n', 'what was adopted is ours to remove');
});

await t.test('what would change forwarding is refused, unless it is named', async (t) => {
  const { leaf3, connect, commit, refusalOf, earlier, store, sync } = await openLiveLeaf(t);
  await connect('unlocked');
  const withNetwork = (more: object) => ({
    shop: { ...asItIs().shop, network: { id: '$web', 'vts-allocated-vni': 10110, ...more } },
  });
  const withRouter = (more: object) => ({
    shop: { ...asItIs().shop, router: { id: '$r', 'vts-allocated-vni': 50001, ...more } },
  });
  for (const [change, named] of [
    [asItIs('10.1.1.254'), '"interface Vlan110 / ip address 10.1.1.1/24 tag 12345" would become'],
    [
      withNetwork({ 'arp-suppression': 'nwk-arp-suppression-enabled' }),
      '"interface nve1 / member vni 10110" lacks "suppress-arp"',
    ],
    [
      { shop: { ...asItIs().shop, port: { ...asItIs().shop!.port, tagging: 'optional' } } },
      '"interface Ethernet1/1" carries VLAN 110 tagged',
    ],
    [withRouter({ 'vrf-name': 'blue' }), '"vrf context red" has the VNI 50001'],
    [
      { ...asItIs(), switches: { leaf3: { loopback: 0 } } },
      '"interface nve1 / source-interface loopback1" would become',
    ],
  ] as const)
    t.match(await refusalOf(change), named);
  leaf3.running.apply('interface Ethernet1/1\n switchport trunk native vlan 110');
  t.match(await refusalOf(asItIs()), 'native vlan 110" tags it otherwise');
  leaf3.running.apply('interface Ethernet1/1\n no switchport trunk native vlan');
  t.strictSame(
    leaf3.writes.filter((line) => !line.startsWith('copy')),
    [],
  );

  const append = store.append.bind(store);
  store.append = () => Promise.reject(new Error('disk full'));
  await refusalOf(asItIs());
  t.strictSame(leaf3.running.everything, earlier, 'an adoption that fails gives all back');
  store.append = append;

  await commit({
    ...devices({ name: 'leaf3', 'may-overwrite': ['interface Vlan110'] }),
    ...asItIs('10.1.1.254'),
  });
  t.strictSame([leaf3.show().includes('10.1.1.254/24'), await sync()], [true, 'in sync']);

  leaf3.running.apply('interface Ethernet1/40\n no switchport\n vrf member red');
  t.match(await refusalOf(NO_TENANT), '"interface Ethernet1/40 / vrf member red" would be lost');
});

await t.test('a confirmed commit that is rolled back gives back what it took', async (t) => {
  const { leaf3, connect, commit, datastore, client, settled, earlier } = await openLiveLeaf(t);
  const cancelled = async (change: Change) => {
    await datastore.editCandidate(client, editsOf(change));
    await datastore.commit(client, { confirmed: { timeoutSeconds: 600 } });
    await datastore.cancelCommit(client);
    await settled('leaf3');
    return leaf3.running.everything;
  };
  await connect('unlocked');
  t.strictSame(await cancelled(asItIs()), earlier, 'after an adoption');
  await commit(asItIs());
  const adopted = leaf3.running.everything;
  t.strictSame(
    await cancelled(NO_TENANT),
    adopted,
    "and after a deletion, with the operator's lines",
  );
});

await t.test("allocation skips the operator's VLANs and VNIs, also after a restart", async (t) => {
  const { leaf3, connect, commit, close, file } = await openLiveLeaf(
    t,
    'vlan 1001\ninterface Vlan1001\nvlan 1002\n vn-segment 10000',
  );
  await connect('read-only');
  await commit(locked('leaf3'));
  await close();
  const second = await openDeployed(t, { file });
  await second.commit(networkOn('web', 'server2'));
  t.match(second.config('leaf3'), 'vlan 1003\n  name web-10001');
  t.match(
    (await second.dryRun(unlocked('leaf3', leaf3))).leaf3,
    /^! The switch has not been read.*\nfeature /,
  );

  await second.commit(unlocked('leaf3', leaf3));
  await second.settled('leaf3');
  leaf3.running.apply('vlan 1004');
  t.match(await second.refusalOf(networkOn('db', 'server2')), 'already has "vlan 1004"');
  await second.commit(networkOn('db', 'server2'));
  t.match(second.config('leaf3'), 'vlan 1005', 'it is not picked twice');
});

await t.test('and VLANs that are reserved, or that a port of theirs names', async (t) => {
  const { connect, commit, config } = await openLiveLeaf(
    t,
    `system vlan 1002 reserve
interface Ethernet1/9
 switchport access vlan 1001
interface Ethernet1/10
 switchport vlan mapping enable
 switchport vlan mapping 1130 1131
interface Ethernet1/11
 switchport trunk allowed vlan 7,1132,1133-1200
interface Ethernet1/12
 switchport trunk allowed vlan 7,1132
evpn
 vni 10000 l2`,
  );
  await connect('read-only');
  await commit(networkOn('web', 'server2'));
  t.match(config('leaf3'), 'vlan 1133\n  name web-10001\n');
});

await t.test("a range stays the operator's when our VLANs have filled it", async (t) => {
  const { leaf3, connect, commit, sync } = await openLiveLeaf(
    t,
    'interface Ethernet1/1\n switchport mode trunk\n switchport trunk allowed vlan 1001-1002',
  );
  await connect('unlocked');
  await commit(networkOn('web', 'server2'));
  await commit(networkOn('db', 'server2'));
  t.equal(await sync(), 'in sync');
  await commit(NO_TENANT);
  t.match(leaf3.show(), 'allowed vlan 1001-1002\n');
});

await t.test('ids that match by chance adopt nothing', async (t) => {
  const { connect, commit, status, reaches } = await openLiveLeaf(
    t,
    'vlan 1001\n name theirs\n vn-segment 10000',
  );
  await commit(networkOn('web', 'server2'));
  await connect('unlocked');
  await reaches('leaf3', 'out-of-sync');
  t.match(
    status('leaf3')['last-error'],
    '"vlan 1001" is adopted only by a static request for its VNI',
  );
});

await t.test('an EVPN session is used as it is', async (t) => {
  const { leaf3, connect, commit, config, sync } = await openLiveLeaf(t);
  await connect('unlocked');
  const reflectors = { 'global-route-reflector': { name: 'spine' } };
  const peering = { 'bgp-loopback-if-num': 0, 'bgp-loopback-if-ip': '10.0.0.3' };
  await commit({
    switches: { spine: { use: 'spine', ip: '10.255.0.254' } },
    vts: { 'global-settings': { 'global-route-reflectors': reflectors } },
  });
  await commit(
    devices({ name: 'leaf3', 'n9k-extension:device-info': { 'bgp-peering-info': peering } }),
  );
  const family = 'address-family l2vpn evpn\n   send-community\n   send-community extended';
  for (const session of [
    `neighbor 10.255.0.254\n  remote-as 65000\n  update-source loopback7\n  ${family}`,
    `template peer RR\n  ${family}\n neighbor 10.255.0.254\n  inherit peer RR`,
    `neighbor 10.255.0.0/24\n  remote-as 65000\n  ${family}`,
  ]) {
    leaf3.running.root.clear();
    const earlier = leaf3.running.load(`${LIVE_LEAF}router bgp 65000\n ${session}`).everything;
    await commit(networkOn('db', 'server2', 'server3'));
    await commit(JSON.parse(JSON.stringify(routed('db')).replace('red', 'blue')));
    t.strictSame(
      [await sync(), leaf3.writes.filter((line) => line.includes('neighbor'))],
      ['in sync', []],
    );
    t.match(config('leaf3'), /source-interface loopback1[^]*update-source loopback0/);
    t.match(config('spine'), 'neighbor 10.0.0.3');
    await commit(NO_TENANT);
    t.strictSame(
      leaf3.running.everything,
      earlier,
      'a routed tenant comes and goes without a trace',
    );
  }
});

await t.test('trunks and the peer link', async (t) => {
  const { attach, commit, onDevice } = await openDeployed(t);
  const trunk = (name: string, list = '') =>
    `interface ${name}\n switchport mode trunk\n${list && ` switchport trunk allowed vlan ${list}\n`}`;
  const [leaf1, leaf2, leaf3] = [
    await attach('leaf1'),
    await attach('leaf2'),
    await attach('leaf3'),
  ];
  leaf1.running.load(
    `${trunk('port-channel1', '7,1002')} vpc peer-link\n${trunk('port-channel10')}`,
  );
  leaf2.running.load(
    `${trunk('port-channel1')} vpc peer-link\n${trunk('port-channel10', '1000-1100')}`,
  );
  leaf3.running.load(`${trunk('port-channel1', '7')} vpc peer-link`);
  const lists = () =>
    [leaf1, leaf2, leaf3].map((leaf) =>
      leaf
        .show()
        .match(/(?<=allowed vlan ).*/g)
        ?.join(' '),
    );
  await commit(networkOn('web', 'server1', 'server2'));
  await commit(networkOn('db', 'server1'));
  await commit(routed('web'));
  t.strictSame(
    lists(),
    ['7,1001-1003', '1000-1100', '7 1001'],
    'only the peer link of a pair, and only its list',
  );
  await until(async () => (await onDevice('leaf1', 'check-sync')).result === 'in-sync');
  await commit(NO_TENANT);
  t.strictSame(lists(), ['7,1002', '1000-1100', '7']);
  t.notMatch(leaf2.writes.join(), 'allowed');
});

await t.test('a list that our VLANs have filled is as it was when they have left', async (t) => {
  const list = 'switchport trunk allowed vlan';
  const { leaf3, connect, commit, refusalOf, store, sync, earlier } = await openLiveLeaf(
    t,
    `interface Ethernet1/1\n switchport mode trunk\n ${list} 1-1000,1003-4094`,
  );
  const shown = () => /(?<=allowed vlan ).*/.exec(leaf3.show())?.[0];
  const removal = (name: string) => without(networkOn(name, 'server2'));
  const failing = async (change: Change) => {
    const append = store.append.bind(store);
    store.append = () => Promise.reject(new Error('disk full'));
    await refusalOf(change);
    store.append = append;
    return shown();
  };
  await connect('unlocked');
  await commit(networkOn('web', 'server2'));
  t.equal(await failing(networkOn('db', 'server2')), '1-1001,1003-4094');
  await commit(networkOn('db', 'server2'));
  t.strictSame([shown(), await sync()], [undefined, 'in sync']);
  t.equal(await failing(removal('web')), undefined);
  await commit(removal('web'));
  t.equal(shown(), '1-1000,1002-4094');
  await commit(removal('db'));
  const ofPort = (lines: string[]) => lines.filter((line) => line.includes('Ethernet1/1'));
  t.equal(ofPort(leaf3.running.everything).join(), ofPort(earlier).join());

  await commit(networkOn('web', 'server2'));
  leaf3.running.apply(`interface Ethernet1/1\n no ${list}`);
  await commit(removal('web'));
  t.equal(shown(), undefined, 'but a trunk that the operator has opened is left alone');
});

await t.test('from NX-OS 9 on, a block has its auto values without showing them', async (t) => {
  const bare = LIVE_LEAF.replace(/^ +(rd|route-target) .*\n/gm, '');
  const { leaf3, connect, commit, refusalOf, sync } = await openLiveLeaf(t, bare);
  const refusalWith = (config: string) => {
    leaf3.running.root.clear();
    leaf3.running.load(config);
    return refusalOf(asItIs());
  };
  await connect('unlocked');
  t.match(await refusalWith(`version 7.0(3)I7(2)\n${bare}`), '"vrf context red" lacks "rd auto"');
  t.match(
    await refusalWith(`${bare}evpn\n vni 10110 l2\n  route-target import 1:1`),
    'lacks "route-target import auto"',
    'unless it overrides them',
  );
  t.match(
    await refusalWith(bare.replace(/^ {2}vrf red\n.*\n.*\n/m, '')),
    '"vrf context red" would advertise its subnets',
  );
  const config = bare.replace(/(vni 50001\n).*\n/, '$1');
  t.equal(await refusalWith(config), 'It was committed.');
  t.strictSame([await sync(), /rd |route-target/.test(leaf3.writes.join())], ['in sync', false]);

  const targets = { 'route-target': { value: '65000:1', direction: 'import' } };
  await commit({
    templates: { 'route-template': { name: 'shared', 'route-targets': targets } },
    shop: { router: { id: '$r', 'route-template': ['shared'] } },
  });
  t.match(leaf3.show(), 'route-target both auto evpn', 'so they are sent with the first override');
});

await t.test('route targets are negated as the switch shows them', async (t) => {
  const { leaf3, connect, commit, sync } = await openLiveLeaf(
    t,
    LIVE_LEAF.replace(/^(.*)both( auto.*)$/gm, '$1import$2\n$1export$2').replace(
      /import 65000:10110\n.*/,
      'both auto',
    ),
  );
  await connect('unlocked');
  await commit(asItIs());
  t.notMatch(leaf3.writes.join(), 'route-target');
  await commit({ vts: { 'global-settings': { 'route-target-asn': 64512 } } });
  t.strictSame([await sync(), /route-target \w+ auto/.test(leaf3.show())], ['in sync', false]);
  await commit({ delete: { vts: { 'global-settings': { 'route-target-asn': 64512 } } } });
  t.strictSame([await sync(), leaf3.show().includes('64512')], ['in sync', false]);
});

await t.test('a route target that means the same as the old one still replaces it', async (t) => {
  const { leaf3, connect, commit, refusalOf, store } = await openLiveLeaf(t);
  await connect('unlocked');
  await commit(asItIs());
  const ownAs = { vts: { 'global-settings': { 'route-target-asn': 65000 } } };
  const [adopted, append] = [leaf3.running.everything, store.append.bind(store)];
  store.append = () => Promise.reject(new Error('disk full'));
  await refusalOf(ownAs);
  t.strictSame(leaf3.running.everything, adopted, 'in a put-back');
  store.append = append;
  await commit(ownAs);
  t.match(leaf3.show(), 'route-target both 65000:50001 evpn');
});

await t.test('an access port is adopted by an untagged port', async (t) => {
  const access = 'interface Ethernet1/3\n switchport access vlan 110';
  const { leaf3, connect, commit, refusalOf, sync } = await openLiveLeaf(t, LIVE_LEAF + access);
  await connect('unlocked');
  await commit({ ...asItIs(), hosts: { host9: ['leaf3 Ethernet1/3'] } });
  const port = { id: '$p', 'network-id': '$web', 'binding-host-id': 'host9' };
  t.match(
    await refusalOf({ shop: { port } }),
    '"interface Ethernet1/3 / switchport access vlan 110"',
  );
  await commit({ shop: { port: { ...port, tagging: 'optional' } } });
  t.strictSame([await sync(), leaf3.writes.includes('interface Ethernet1/3')], ['in sync', false]);
  await commit(devices({ name: 'leaf3', 'may-overwrite': ['interface Ethernet1/3'] }));
  t.match(
    await refusalOf({ shop: { port: { ...port, tagging: 'mandatory' } } }),
    /must be made a trunk first. Make the intent match it, or change it on the switch/,
    'a tag would leave it in VLAN 1, so nothing permits that',
  );
  await commit({ delete: { shop: { port: { id: '$p' } } } });
  t.notMatch(leaf3.show(), 'access vlan');
});

await t.test('a port in another mode is refused, though it would take the lines', async (t) => {
  const { leaf3, connect, refusalOf } = await openLiveLeaf(t, '');
  await connect('unlocked');
  for (const line of ['switchport mode dot1q-tunnel', 'switchport mode access', 'no switchport']) {
    leaf3.running.root.delete('interface Ethernet1/1');
    leaf3.running.load(`interface Ethernet1/1\n ${line}`);
    t.match(
      await refusalOf(networkOn('web', 'server2')),
      `"interface Ethernet1/1 / ${line}" keeps it from being a trunk`,
    );
  }
});

const MAPPING = ' switchport vlan mapping enable\n switchport vlan mapping';
const OPEN_TRUNK = LIVE_LEAF.replace(/(Ethernet1\/1\n[^]*?) +switchport trunk allowed .*\n/, '$1');

for (const [trunk, config] of Object.entries({ 'with a list': LIVE_LEAF, without: OPEN_TRUNK }))
  for (const [lines, reason, returns] of [
    [' switchport trunk native vlan 110', 'tags it otherwise', false],
    [`${MAPPING} 50 110`, 'tags it otherwise', false],
    [`${MAPPING} 110 200`, 'takes the tag 110 for another VLAN', true],
  ] as const) {
    const line = lines.split('\n').at(-1)!.trim();
    await t.test(`"${line}" on a trunk ${trunk} is refused, or goes if permitted`, async (t) => {
      const { leaf3, connect, commit, refusalOf, sync, store, earlier } = await openLiveLeaf(
        t,
        `${config}vlan 200\ninterface Ethernet1/1\n${lines}`,
      );
      await connect('unlocked');
      t.match(await refusalOf(asItIs()), `${line}" ${reason}`);

      await commit(devices({ name: 'leaf3', 'may-overwrite': ['interface Ethernet1/1'] }));
      const append = store.append.bind(store);
      store.append = () => Promise.reject(new Error('disk full'));
      await refusalOf(asItIs());
      t.strictSame(leaf3.running.everything, earlier, 'a failed commit brings it back');
      store.append = append;

      await commit(asItIs());
      t.strictSame([leaf3.show().includes(line), await sync()], [false, 'in sync']);
      await commit(NO_TENANT);
      t.strictSame([leaf3.show().includes(line), await sync()], [returns, 'in sync']);
    });
  }

await t.test('a tag that someone changes later is drift', async (t) => {
  const { leaf3, connect, commit, sync } = await openLiveLeaf(t);
  await connect('unlocked');
  await commit(asItIs());
  leaf3.running.apply('interface Ethernet1/1\n switchport trunk native vlan 110');
  t.match(await sync(), '"interface Ethernet1/1 / switchport trunk native vlan 110"');
});

await t.test('a dry run knows what is un-deployed', async (t) => {
  const { leaf3, connect, commit, onService, onDevice, dryRun } = await openLiveLeaf(t, '');
  await connect('read-only');
  await commit(networkOn('web', 'server2'));
  await commit(networkOn('db', 'server2'));
  await onService('network web', 'un-deploy');
  const { diff } = await onDevice('leaf3', 'compare-config');
  t.notMatch(diff, 'web');
  t.strictSame(await dryRun(unlocked('leaf3', leaf3)), { leaf3: diff }, 'an unlock leaves it off');
  t.match(
    await dryRun({ shop: { network: { id: '$web', name: 'www' } } }),
    { leaf3: 'vn-segment 10000' },
    'and a change brings all of it back',
  );
});

await t.test('a VLAN or a VRF that the fabric does not reach is not extended', async (t) => {
  const { leaf3, connect, refusalOf } = await openLiveLeaf(t);
  await connect('unlocked');
  for (const [missing, vlan, line] of [
    [/ {2}member vni 10110\n.*\n/, 110, 'interface nve1 / member vni 10110'],
    [/ {2}member vni 50001.*\n/, 900, 'interface nve1 / member vni 50001 associate-vrf'],
    [/interface Vlan900\n( .*\n)+/, 900, 'interface Vlan900'],
  ] as const) {
    leaf3.running.root.clear();
    leaf3.running.load(LIVE_LEAF.replace(missing, ''));
    t.match(
      await refusalOf(asItIs()),
      `"vlan ${vlan}" would be extended over the fabric, by "${line}"`,
    );
  }
});

await t.test("what was adopted keeps the operator's values, and tells of new ones", async (t) => {
  const { leaf3, connect, commit, refusalOf, sync } = await openLiveLeaf(t);
  await connect('unlocked');
  await commit(asItIs());
  await commit(asItIs('10.1.1.2'));
  t.strictSame(leaf3.show().match(/ip address .*/g), ['ip address 10.1.1.2/24 tag 12345']);
  const renumbered = { shop: { router: { id: '$r', 'vts-allocated-vni': 50002 } } };
  const earlier = leaf3.running.everything;
  leaf3.failAt(/^ip forward/, 'refuse');
  t.match(await refusalOf(renumbered), 'are put back');
  t.strictSame(leaf3.running.everything, earlier);
  await commit({ shop: { router: { id: '$r', 'vrf-name': 'blue' } } });
  for (const line of ['10.1.1.2/24 tag 12345', 'rd 10.0.0.3:3', 'direct route-map TAGGED'])
    t.match(leaf3.show(), line);
  t.equal(await sync(), 'in sync');
  leaf3.running.apply('vrf context blue\n no rd\n rd 9:9');
  t.match(await sync(), 'left there: "vrf context blue / rd 9:9"');
});
