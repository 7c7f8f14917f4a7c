/** Steps as shell scripts. Each prints `#vtc COMMAND` and the complaint if it fails. */
import type { Step } from '../../commands/command.js';
import { NAMESPACE_FUNCTIONS, namespaceCall } from './namespaces.js';
import { type OperatorsNames, withOperatorsNames } from './operators-names.js';
import { existenceOf, type FlatStep, flattened } from './restoring.js';
import { FRR, quoted } from './shell.js';
import { syntax } from './syntax.js';
import { batched, runsOf } from '../../transport/driver.js';

const LINES_PER_SCRIPT = 200;

/** Puts the operator's names into a line. */
type Naming = (line: string) => string;

/**
 * `frr` echoes the commands, to find the one that failed; some failures exit with 0. `await` is for
 * what zebra learns from the kernel, and bgpd from zebra, each in its own time. The
 * `echo` of some shells would interpret backslashes.
 */
export const FUNCTIONS = `
set -f
echo() { printf '%s\\n' "$*"; }
fail() { printf '#vtc %s\\n%s\\n' "$1" "$2"; exit 1; }
run() { out=$(eval "$1" 2>&1 </dev/null) || fail "$1" "$out"; }
try() { out=$(eval "$1" 2>&1 </dev/null) || printf '#said %s\\n' "$out"; }
try_frr() { out=$(vtysh -E "$@" 2>&1 </dev/null) && ! printf '%s\\n' "$out" | grep -q '^%'; }
frr() { try_frr "$@" || fail vtysh "$out"; }
await() { n=0; until "$@"; do n=$((n + 1)); [ $n -lt 50 ] || return 1; sleep 0.1; done; }
has_vrf() { vtysh -c 'show vrf' </dev/null | grep -q "^vrf $1 id "; }
lacks_vrf() { ! has_vrf "$1"; }
is_drained() { ! vtysh -c "show ip route vrf $1" -c "show ipv6 route vrf $1" </dev/null | grep -q "$2 onlink"; }
set_tunnel() { ip=ip; [ ! -e /run/netns/$1 ] || ip="ip -n $1"; run "$ip link set dev $2 $3"; }
${NAMESPACE_FUNCTIONS}`;

/** The scripts that apply `steps`, in order. They need `FUNCTIONS`. */
export function scriptsFor(given: readonly Step[], names: OperatorsNames = new Map()): string[] {
  const steps = flattened(given);
  const named: Naming = (line) => withOperatorsNames(line, names);
  const lines: string[] = [];
  const cleanUps: string[] = [];
  let waits: string[] = [];
  const vnis = retargeted(steps);
  const forEachRouter = (command: (vni: string) => string): string[] =>
    [...new Set(vnis.flat())].map(command).map(named);
  const setTunnels = (state: string): string[] =>
    forEachRouter((vni) => `set_tunnel vrf${vni} vx${vni} ${state}`);
  const [first, last] = [
    vnis.findIndex((each) => each.length),
    vnis.findLastIndex((each) => each.length),
  ];
  for (const [i, step] of steps.entries()) {
    const { line, children } = step;
    if (i === first)
      lines.push(
        ...setTunnels('down'),
        ...forEachRouter((vni) => `await is_drained vrf${vni} br${vni}`),
      );
    lines.push(...(line === FRR ? frrCalls(children, named) : [shellCall(step, named)]));
    if (i === last) lines.push('sleep 1', ...setTunnels('up'));
    // zebra does not advertise the neighbours that a bridge had before its tunnel.
    const [, ip, vni] = /^(ip(?: -n \S+)?) link set dev vx(\d+) up$/.exec(line) ?? [];
    if (ip) cleanUps.push(`${ip} neighbour flush dev br${vni ?? ''} >/dev/null`);
    // FRR 10 keeps the entry of a link that has gone, and with it an empty block for its VRF.
    const [, vrf, bridge] = /^ip -n (\S+) link del dev (br\d+)$/.exec(line) ?? [];
    if (
      bridge &&
      !steps.some((each) => each.line.startsWith(`ip link add name ${bridge} netns ${vrf ?? ''} `))
    )
      cleanUps.push(`try_frr -c 'configure terminal' -c 'no interface ${bridge} vrf ${vrf ?? ''}'`);
    const wait = waitAfter(line);
    if (wait) waits.push(named(wait));
    // Routers that come or go together are waited for together.
    if (
      wait &&
      waitAfter(steps[i + 1]?.line ?? '') &&
      steps[i + 1]?.line.slice(0, 12) === line.slice(0, 12)
    )
      continue;
    lines.push(...waits);
    waits = [];
  }
  return batched(
    [...lines, ...cleanUps.map(named)].map((line) => [line]),
    LINES_PER_SCRIPT,
  ).map((script) => script.join('\n'));
}

/**
 * For each step, the VNIs of the routers that stay, and import or export something else. bgpd
 * would withdraw and add their routes at once, and zebra, here and on other leaves, then loses the
 * routers' MAC addresses. So they are suspended meanwhile, which puts a pause between the two.
 */
function retargeted(steps: readonly Step[]): string[][] {
  const retargets = ({ line, children }: Step): boolean =>
    /^(no )?(route-target|import vrf) /.test(line) || children.some(retargets);
  const passing = new Set(
    steps.map(({ line }) => /^ip(?: -n \S+)? link (?:add name|del dev) vx(\d+)/.exec(line)?.[1]),
  );
  return steps.map(({ children }) =>
    children
      .filter(retargets)
      .flatMap(({ line }) => /^router bgp \S+ vrf vrf(\d+)$/.exec(line)?.[1] ?? [])
      .filter((vni) => !passing.has(vni)),
  );
}

/**
 * A VRF that is configured before zebra has seen it stays inactive; one that has gone leaves an
 * empty block. If zebra 8.4 finds a bridged tunnel in a namespace that is new to it, it misreads
 * the link and sets it `protodown` for good.
 */
function waitAfter(line: string): string | undefined {
  const [, added] = /^ip (?:netns add|link add name) (vrf\d+)/.exec(line) ?? [];
  const [, removed] = /^ip (?:netns del|link del dev) (vrf\d+)$/.exec(line) ?? [];
  if (added) {
    const advice = `FRR does not see ${added}. For the platform linux-netns, and only for it, FRR must run with namespaces: zebra with -n, or from FRR 10.3 each daemon with -w`;
    return `await has_vrf ${added} || fail ${quoted(line)} ${quoted(advice)}`;
  }
  return (
    removed &&
    `is_unused ${removed} || { await lacks_vrf ${removed} && try_frr -c 'configure terminal' -c 'no vrf ${removed}'; }`
  );
}

function entersNoMode(line: string): boolean {
  return /^(no|neighbor) /.test(line) || !!syntax.settingOf(line, false);
}

function shellCall({ line, mayExist, isDependent }: FlatStep, named: Naming): string {
  const special = namespaceCall(line);
  const call = special ? named(special) : `${isDependent ? 'try' : 'run'} ${quoted(named(line))}`;
  return mayExist ? `${named(existenceOf(line))} || ${call}` : call;
}

function frrCalls(steps: readonly Step[], named: Naming): string[] {
  const options = (lines: readonly string[]): string =>
    lines.map((line) => `-c ${quoted(named(line))}`).join(' ');
  const calls: string[] = [];
  let blocks: string[][] = [];
  const flush = (): void => {
    calls.push(...batched(blocks, LINES_PER_SCRIPT).map((lines) => `frr ${options(lines)}`));
    blocks = [];
  };
  for (const step of steps) {
    if (step.line.startsWith('no router bgp ')) {
      flush();
      calls.push(
        `await try_frr ${options(['configure terminal', step.line])} || fail vtysh "$out"`,
      );
    } else
      blocks.push(
        ...runsOf(step, entersNoMode).map((run) => ['configure terminal', ...run, 'end']),
      );
  }
  flush();
  return calls;
}

/** What was said of the commands that failed in a script which went on. */
export function remarksIn(output: string): string[] {
  return output.match(/(?<=^#said ).+/gm) ?? [];
}

/** The command that a failed script names, and what was said of it. */
export function failureIn(output: string): { command: string; words: string } {
  const [, command = 'sh', words = output] = /^#vtc (.*)\n([^]*)/m.exec(output) ?? [];
  if (command !== FRR) return { command, words };
  const echoes = words.split(/^\S+# /m).filter((each) => each !== '');
  const [line = command, ...said] = (
    echoes.find((each) => /^%/m.test(each)) ??
    echoes.at(-1) ??
    ''
  ).split('\n');
  return { command: line, words: said.join(' ') };
}

/** Run at boot, before FRR starts, it makes the links again. FRR has a saved configuration of its own. */
export function bootScript(steps: readonly Step[], names: OperatorsNames): string {
  const lines = steps.flatMap(({ line }) => (line === FRR ? [] : withOperatorsNames(line, names)));
  return [
    '#!/bin/sh',
    '# Written by open-vtc at each change. Run it at boot, before FRR starts.',
    ...lines,
    '',
  ].join('\n');
}
