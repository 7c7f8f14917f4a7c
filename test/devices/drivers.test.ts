/** Each Cisco driver against its double, over real sockets. */
import t, { type Test } from 'tap';
import { until } from '../../testbed/until.js';
import { login, networkOn, openDeployed, routed } from './deployed.js';
import { type Kind, PASSWORD } from '../../testbed/doubles/double.js';

async function start(t: Test, kind: Kind, waitMs = 60_000) {
  const deployed = await openDeployed(t, { waitMs });
  const isXr = kind === 'ios-xr over SSH';
  await deployed.commit({
    switches: { box: { platform: isXr ? 'ASR9K' : 'N9K' } },
    hosts: { host9: [isXr ? 'box TenGigE0/0/0/1' : 'box Ethernet1/1'] },
  });
  return { ...deployed, box: await deployed.attach('box', kind) };
}

for (const kind of ['nx-os over SSH', 'nx-os over NX-API', 'ios-xr over SSH'] as const) {
  await t.test(`${kind}: a tenant comes, outlasts a reload, and goes`, async (t) => {
    const { box, commit, driftOf, settled, onDevice } = await start(t, kind);
    for (const change of [networkOn('web', 'host9'), routed('web'), networkOn('db', 'host9')]) {
      await commit(change);
      t.strictSame(driftOf('box', box), [], 'the switch has it when the commit returns');
    }
    t.ok(box.running.lines.some((line) => /address 10.1.1.1\/24$/.test(line)));
    await settled('box');
    box.reload();
    t.strictSame(driftOf('box', box), [], 'it was saved');
    t.strictSame(await onDevice('box', 'compare-config'), { result: 'true' });

    await commit({ delete: { vts: { tenants: { tenant: { name: 'shop' } } } } });
    t.strictSame([driftOf('box', box), box.violations], [[], []]);
    t.strictSame(await onDevice('box', 'check-sync'), { result: 'in-sync' });
  });

  await t.test(
    `${kind}: a refusal or a dropped link at any command leaves the switch as it was`,
    async (t) => {
      const { box, commit, refusalOf, driftOf, settled, datastore } = await start(t, kind);
      await commit(networkOn('web', 'host9'));
      await settled('box');
      const change = networkOn('db', 'host9');
      const undo = { delete: { shop: { network: { id: '$db' }, port: { id: '$db9' } } } };
      const before = box.heard.length;
      await commit(change);
      const commands = box.heard
        .slice(before)
        .filter((line) => !/^(terminal|show|copy) /.test(line));
      await commit(undo);
      t.ok(commands.length > 15);

      const outcomes = new Set<string>();
      for (let position = 0; position < commands.length; position++) {
        for (const fault of ['refuse', position % 2 ? 'drop' : 'drop-after'] as const) {
          await settled('box');
          const { transactionId } = datastore.running;
          box.failAt(position, fault);
          const refusal = await refusalOf(change);
          const expected =
            fault === 'refuse'
              ? /"box" refused ".+": .*Out of TCAM\. Nothing/
              : /"box" cannot be reached/;
          const isUndone =
            datastore.running.transactionId === transactionId && driftOf('box', box).length === 0;
          outcomes.add(
            expected.test(refusal) && isUndone
              ? 'put back'
              : `${fault} at "${commands[position]}": ${refusal}`,
          );
        }
      }
      t.strictSame([[...outcomes], box.violations], [['put back'], []]);
    },
  );

  await t.test(
    `${kind}: a command that is taken without effect is found by reading back`,
    async (t) => {
      const { box, refusalOf, driftOf, commit } = await start(t, kind);
      box.failAt(/^ingress-replication/, 'ignore', Infinity);
      t.match(
        await refusalOf(networkOn('web', 'host9')),
        /"box" took its commands, but still shows no effect of: .*ingress-replication/,
      );
      t.strictSame(driftOf('box', box), []);
      box.release();
      box.failAt(/^ingress-replication/, 'ignore');
      await commit(networkOn('web', 'host9'));
      t.strictSame(driftOf('box', box), [], 'a second try may do');
    },
  );

  await t.test(`${kind}: plain words, or none, are not an empty configuration`, async (t) => {
    const { box, commit, settled, onDevice } = await start(t, kind);
    await commit(networkOn('web', 'host9'));
    await settled('box');
    const { length } = box.writes.filter((line) => !line.startsWith('copy '));
    box.running.apply('ntp server 192.0.2.1'); // Or else the last reading would serve.
    for (const says of ['The system is busy', '']) {
      box.failAt(/^show running-config/, { says }, Infinity);
      t.match(await onDevice('box', 'sync-to'), { info: 'is not a whole configuration' });
      box.release();
    }
    t.equal(box.writes.filter((line) => !line.startsWith('copy ')).length, length);
  });

  await t.test(
    `${kind}: a switch that hangs fails the commit, and is put back when it wakes`,
    async (t) => {
      const { box, refusalOf, driftOf, status, settled } = await start(t, kind, 2000);
      box.failAt(/^ingress-replication/, 'hang');
      t.match(
        await refusalOf(networkOn('web', 'host9')),
        /"box" did not finish within the 2 s of --switch-wait/,
      );
      t.equal(status('box').state, 'unreachable');
      box.release();
      await settled('box');
      t.strictSame(driftOf('box', box), []);
    },
  );

  await t.test(
    `${kind}: another key is refused before the login, until it is fetched`,
    async (t) => {
      const { box, refusalOf, status, onDevice, commit, driftOf, datastore, log } = await start(
        t,
        kind,
      );
      const [{ fingerprint }, { transactionId }] = [status('box'), datastore.running];
      t.match(fingerprint, /^SHA256/);
      t.strictSame(await onDevice('box', 'fetch-host-keys'), { result: 'unchanged', fingerprint });
      await onDevice('box', 'sync-from');

      await box.replaceKey();
      const { logins } = box;
      t.match(
        await refusalOf(networkOn('web', 'host9')),
        `not the pinned ${fingerprint}. If the switch was replaced, run fetch-host-keys`,
      );
      t.equal(box.logins, logins, 'it was not told the password');
      const fetched = await onDevice('box', 'fetch-host-keys');
      t.strictSame(fetched, { result: 'updated', fingerprint: status('box').fingerprint });
      t.not(fetched.fingerprint, fingerprint);
      t.equal(datastore.running.transactionId, transactionId);
      await commit(networkOn('web', 'host9'));
      t.strictSame(driftOf('box', box), []);

      await commit(login('wrong-secret'));
      await until(() => status('box').state === 'unreachable');
      t.equal(
        status('box')['last-error'],
        'The switch "box" cannot be reached: it refused the login of "admin".',
      );
      t.notMatch(log.join(), new RegExp(`${PASSWORD}|wrong-secret`));
    },
  );
}

await t.test('NX-API: an error that arrives as success fails the commit', async (t) => {
  const { box, refusalOf, driftOf } = await start(t, 'nx-os over NX-API');
  box.hidesErrors = true;
  box.failAt(/^vn-segment/, 'refuse');
  t.match(
    await refusalOf(networkOn('web', 'host9')),
    '"box" refused "vn-segment 10000": ERROR: Out of TCAM',
  );
  t.strictSame(driftOf('box', box), []);
});

await t.test('NX-API: a mode that is refused in plain words', async (t) => {
  const { box, commit, refusalOf, settled } = await start(t, 'nx-os over NX-API');
  box.running.apply('router bgp 65000\n router-id 1.1.1.1');
  await commit(networkOn('web', 'host9'));
  const earlier = box.running.everything;
  const says = 'The limit is reached';
  for (const mode of ['vrf context red', 'vrf red']) {
    await settled('box');
    box.failAt(new RegExp(`^${mode}$`), { says });
    t.match(await refusalOf(routed('web')), new RegExp(`"${mode}": ${says}.*are put back`));
    t.strictSame([box.running.everything, box.violations], [earlier, []], 'a VRF gets no line');
  }

  box.failAt(/^vlan 1002$/, { says });
  box.failAt(/^name db/, 'refuse');
  t.match(await refusalOf(networkOn('db', 'host9')), /"vlan 1002": The limit.*are put back/);
  t.strictSame(box.running.everything, earlier, 'a line that fails outside ends the request');

  box.failAt(/^vni 10001 l2$/, { says });
  t.match(
    await refusalOf(networkOn('db', 'host9')),
    /The limit .* outside that mode: "rd auto", .* but those lines are still there/,
    'and those that are taken there are named',
  );
});

await t.test('NX-API: networks and ports take one request', async (t) => {
  const { box, commit, driftOf } = await start(t, 'nx-os over NX-API');
  await commit(networkOn('web', 'host9'));
  const requestsFor = async (...names: string[]) => {
    const shops = names.map((name) => networkOn(name, 'host9').shop);
    const from = box.requests.length;
    await commit({
      shop: {
        network: shops.map(({ network }) => network),
        port: shops.flatMap(({ port }) => port),
      },
    });
    return box.requests.slice(from).filter(([first]) => first === 'configure terminal').length;
  };
  t.strictSame([await requestsFor('a'), await requestsFor(...'bcdef'.split(''))], [1, 1]);
  t.strictSame([driftOf('box', box), box.violations], [[], []]);
});

await t.test('NX-OS: an error on leaving a mode names the mode', async (t) => {
  for (const kind of ['nx-os over SSH', 'nx-os over NX-API'] as const) {
    const { box, commit, refusalOf, settled } = await start(t, kind);
    await commit(networkOn('web', 'host9'));
    await settled('box');
    box.failAt(/^(exit|end)/, 'refuse');
    t.match(await refusalOf(networkOn('db', 'host9')), '"box" refused "vlan 1002": ERROR');
  }
});

for (const kind of ['nx-os over SSH', 'nx-os over NX-API'] as const) {
  await t.test(`${kind}: a save that fails is reported and tried again`, async (t) => {
    const { box, commit, reaches, status, driftOf } = await start(t, kind);
    const progress = `[${'#'.repeat(40)}]  99%\n`.repeat(99);
    for (const [name, fault, words] of [
      ['a', 'refuse', 'ERROR: Out of TCAM'],
      ['b', { says: 'Try later' }, 'Try later'],
      ['c', { says: `${progress}Configuration update aborted: timed out` }, 'Configuration update'],
      ['d', { says: '' }, 'it did not say "Copy complete"'],
    ] as const) {
      box.failAt(/^copy/, fault, Infinity);
      await commit(networkOn(name, 'host9'));
      await reaches('box', 'out-of-sync');
      t.match(status('box')['last-error'], `"copy running-config startup-config": ${words}`);
      box.release();
      await reaches('box', 'in-sync');
      box.reload();
      t.strictSame(driftOf('box', box), []);
    }
  });
}

await t.test(
  'IOS XR: a commit that fails is told in the words of "show configuration failed"',
  async (t) => {
    const { box, commit, refusalOf, settled } = await start(t, 'ios-xr over SSH');
    await commit(networkOn('web', 'host9'));
    await settled('box');
    box.failAt(/^commit/, 'hang');
    const refusal = refusalOf({ delete: { shop: { port: { id: '$web9' } } } });
    await until(() => box.isHanging);
    box.running.apply('no evpn');
    box.release();
    t.match(await refusal, '"box" refused "commit": !!% "no evpn" negates nothing');
    t.ok(box.heard.includes('abort'));
  },
);

await t.test('IOS XR: a route policy is typed as text, and repaired as a whole', async (t) => {
  const { box, commit, refusalOf, driftOf, onDevice } = await start(t, 'ios-xr over SSH');
  const policy = (prefix: string) => ({
    profiles: {
      'route-policy-profile': { name: 'p', rule: { sequence: 10, action: 'permit', prefix } },
    },
    shop: { router: { id: '$r', 'route-policy-profile': 'p' } },
  });
  await commit(networkOn('web', 'host9'));
  await commit(routed('web'));
  box.failAt(/^route-policy /, { says: 'The limit is reached' });
  const from = box.heard.length;
  t.match(await refusalOf(policy('10.1.0.0/16')), /refused "route-policy \S+": The limit/);
  t.notMatch(box.heard.slice(from).join(), 'end-policy', 'but not outside its mode');
  for (const prefix of ['10.1.0.0/16', '10.2.0.0/16']) {
    await commit(policy(prefix));
    t.strictSame([box.show().includes(prefix), driftOf('box', box)], [true, []]);
  }
  const [head] = /^route-policy \S+/m.exec(box.show())!;
  box.running.apply(`${head}\n pass`);
  await onDevice('box', 'sync-to');
  t.match(await onDevice('box', 'check-sync'), { info: `left there: "${head} / pass"` });
  t.match(await refusalOf(policy('10.3.0.0/16')), `"${head} / pass" would be lost`);

  const lines = box.running.at([head])!;
  lines.delete([...lines.keys()][0]!);
  t.match(await onDevice('box', 'check-sync'), { result: 'out-of-sync' });
  t.match(await onDevice('box', 'sync-to'), { result: 'true' });
  t.strictSame([driftOf('box', box), box.violations], [[], []]);
});
