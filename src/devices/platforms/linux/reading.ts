/**
 * Reads a Linux switch. A network or a router that its operator has made appears under its own
 * names and again under those that the controller would give it, so that it can be adopted.
 */
import { Block, canonicalized, parseIndented } from '../../compare/running-config.js';
import type { Reading } from '../../transport/driver.js';
import { refusal } from '../../transport/errors.js';
import { addDependents, tableNote } from './dependents.js';
import { isUnused } from './namespaces.js';
import { findNames, inverse, type OperatorsNames, renamed } from './operators-names.js';
import { LINKS, type Outputs, type Probe, probes, SYSCTL } from './probes.js';
import { FRR, type Namespace, quoted, tableOf } from './shell.js';
import { syntax } from './syntax.js';

/** A reboot empties /run. */
export const SAVED_MARK = '/run/open-vtc.saved';

const SHOW = 'show running-config';

/** Each output follows a heading with the number of its probe and the namespace. */
export const READ_SCRIPT = [
  'set -e',
  `frr=$(vtysh -c '${SHOW}' 2>&1) || { printf '%s\\n' "$frr"; exit 1; }`,
  `known=$(printf '%s\\n' "$frr" | sed -n 's/^vrf \\([A-Za-z0-9_.-]*\\)$/\\1/p')`,
  `routers=$(ls /run/netns 2>/dev/null | grep -Ex -e 'vrf[0-9]+' -e "$known" || true)`,
  `routers=$(for n in $routers; do ${isUnused('$n')} || echo $n; done)`,
  ...probes.flatMap(({ command, isPerNamespace }, i) => [
    `printf '\\n#vtc ${i} \\n'; sh -c ${quoted(command)}`,
    ...(isPerNamespace
      ? [
          `for n in $routers; do printf '\\n#vtc ${i} %s\\n' $n; ip netns exec $n sh -c ${quoted(command)}; done`,
        ]
      : []),
  ]),
  `[ -e ${SAVED_MARK} ] || printf '\\n#vtc restarted \\n'`,
  `printf '\\n#vtc frr \\n%s\\n' "$frr"`,
].join('\n');

/** `names` is brought up to date. One that has gone stays in it, for the lines that still name it. */
export function parseReading(output: string, names: OperatorsNames): Reading {
  const sections = new Map<string, Map<Namespace, string>>();
  for (const section of output.split('\n#vtc ').slice(1)) {
    const [, name = '', namespace = '', text = ''] = /^(\S+) (\S*)\n(.*)$/s.exec(section) ?? [];
    sections.set(name, (sections.get(name) ?? new Map<string, string>()).set(namespace, text));
  }
  const text = (sections.get('frr')?.get('') ?? '').replace(/^ *exit(-\S+)?$/gm, '');
  const frr = canonicalized(parseIndented(text), syntax, new Block(FRR));
  if (!frr.has('end')) throw refusal(SHOW, 'its answer is not a whole configuration');
  const config = new Block().set(FRR, frr);
  const outputsOf = (probe: Probe): Outputs =>
    sections.get(String(probes.indexOf(probe))) ?? new Map<Namespace, string>();
  for (const probe of probes) {
    const outputs = outputsOf(probe);
    try {
      if (probe === LINKS) findNames(outputs, frr, names);
      const versions = names.size > 0 ? [outputs, renamed(outputs, names)] : [outputs];
      for (const line of versions.flatMap((each) => probe.linesIn(each))) config.enter(line);
    } catch {
      throw refusal(probe.command, 'its output cannot be read');
    }
  }
  const ours = inverse(names);
  for (const [line, block] of [...frr]) {
    const alias = line.replace(
      /(?<=^interface |(?:^| )vrf )\S+/g,
      (name) => ours.get(name) ?? name,
    );
    if (alias === line) continue;
    const copy = frr.enter(alias);
    for (const [each, below] of block) if (!each.startsWith('netns ')) copy.set(each, below);
  }
  const [links, sysctls] = [renamed(outputsOf(LINKS), names), renamed(outputsOf(SYSCTL), names)];
  addDependents(config, { links, sysctls }, names);
  for (const [name] of names) {
    const id = /^vrf(\d+)$/.exec(name)?.[1];
    const made = `ip link add name ${name} type vrf table `;
    const shown = id && [...config.keys()].find((line) => line.startsWith(made));
    if (!shown) continue;
    const dependents = config.enter(shown);
    config.delete(shown);
    const block = config.enter(`${made}${tableOf(Number(id))}`);
    for (const [line, below] of dependents) block.set(line, below);
    block.enter(tableNote(shown.slice(made.length)));
  }
  return { config, lines: config.size, hasRestarted: sections.has('restarted') };
}
