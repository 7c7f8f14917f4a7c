/** Templates whose lines the switch shows otherwise than they were written. */
import t from 'tap';
import { noTemplate, openLeaf3, template } from './deployed.js';

for (const [text, shown] of [
  ['ip route 10.9.0.0 255.255.0.0 10.1.12.2', 'ip route 10.9.0.0/16 10.1.12.2'],
  ['interface loopback9 ! own\n  ip address 10.9.9.9 255.255.255.255', 'ip address 10.9.9.9/32'],
  ['interface loopback9 ! own\n  ip router ospf 1 area 0', 'area 0.0.0.0'],
  ['route-map X permit\n  match tag 5', 'route-map X permit 10'],
  ['ntp server 192.0.2.1', 'use-vrf default'],
  ['router bgp 65000\n  neighbor 192.0.2.1 remote-as 1 ! own\n    description x', 'remote-as 1'],
] as const)
  await t.test(JSON.stringify(text), async (t) => {
    const { leaf3, commit, failureOf, sync, settled } = await openLeaf3(t);
    const earlier = leaf3.running.everything;
    t.match(await failureOf(template(text)), 'disk full');
    await settled('leaf3');
    t.strictSame(leaf3.running.everything, earlier, 'is put back');
    await commit(template(text));
    t.match(leaf3.show(), shown);
    t.equal(await sync(), 'in sync');
    await commit(noTemplate);
    t.strictSame(leaf3.running.everything, earlier, 'is removed');
  });

await t.test('the AS on the line of a neighbor is compared too', async (t) => {
  const { leaf3, commit, sync } = await openLeaf3(t);
  await commit(template('router bgp 65000\n  neighbor 192.0.2.1 remote-as 1 ! own'));
  const bgp = leaf3.running.at(['router bgp 65000'])!;
  for (const [asn, verdict] of [
    [1, 'in sync'],
    [2, 'remote-as 1'],
  ] as const) {
    bgp.clear();
    leaf3.running.load(`router bgp 65000\n neighbor 192.0.2.1\n  remote-as ${asn}`);
    t.match(await sync(), verdict);
  }
});

await t.test('an entry without a number leaves the others of its route map', async (t) => {
  const { leaf3, commit } = await openLeaf3(t);
  await commit(template('route-map X permit\n  match tag 5'));
  leaf3.running.apply(
    'no route-map X permit\nroute-map X permit 10\n match tag 5\nroute-map X deny 20',
  );
  await commit(noTemplate);
  t.strictSame(
    leaf3.writes.filter((line) => line.startsWith('no ')),
    ['no route-map X permit 10'],
  );
});
