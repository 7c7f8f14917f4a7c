/** NX-OS over SSH, and what NX-API has in common with that. Each line acts at once. */
import type { Block } from '../../compare/running-config.js';
import type { Driver, Sections, Session } from '../../transport/driver.js';
import { notAConfiguration, refusal } from '../../transport/errors.js';
import { Terminal, UNTYPABLE } from '../../transport/terminal.js';
import { PEER_LINK } from './fabric-commands.js';
import { parseRunningConfig, syntax } from './syntax.js';

/** Without `terminal dont-ask`, which would say yes to "this may cause traffic loss". */
const SET_UP = ['terminal length 0', 'terminal width 511'];
const SHOW = 'show running-config';
const SAVE = 'copy running-config startup-config';
/** A hundred of these would crowd the cause out of an error. */
const PROGRESS = /\[[# ]+\] *\d+%/g;

/** An error in other words than these is found by reading back. */
export const FAILURE =
  /^\s*(% ?(?!warning|\s)|error\b|syntax error|(invalid|incomplete|ambiguous) |cannot |failed|unable to )|^(?!\s*warning).*(command failed|is already running)|'\^' marker|update aborted|permission denied/im;

/** Newer images of the Nexus 7000 have it built in, and refuse it. */
export const OPTIONAL = 'feature fabric forwarding';

/** Entries of the accounting log that change no configuration. */
const HARMLESS_ENTRY =
  /:type=(start|stop):|:cmd=(terminal |show |copy running-config startup-config|Performing configuration copy)[^;]*$/;
/** The switch's own log then lacks what its servers have taken. */
const REMOTE_ACCOUNTING = /^aaa accounting default (group|none)/m;
/** More sections than this take longer than the whole. */
const MOST_SECTIONS = 12;

export const nxosCli: Driver = {
  syntax,
  transport: 'ssh',
  untypable: UNTYPABLE,
  async open(endpoint, login) {
    const terminal = await Terminal.open(endpoint, login, FAILURE);
    for (const command of SET_UP) await terminal.run(command);
    return {
      ...readingBy((command) => terminal.ask(command)),
      apply: (steps, permit) =>
        terminal.configure('configure terminal', 'end', async () => {
          for (const step of steps) {
            await permit();
            await (step.line === OPTIONAL ? terminal.ask(step.line) : terminal.enter(step));
          }
        }),
      async save(permit) {
        await permit();
        await saveBy((command) => terminal.ask(command, endpoint.saveMs));
      },
    };
  },
};

/** `ask` gives the output of a command, be it a complaint. A refusal may be in any words, or in none. */
export async function saveBy(ask: (command: string) => Promise<string>): Promise<void> {
  const output = await ask(SAVE);
  if (FAILURE.test(output) || !output.includes('Copy complete'))
    throw refusal(SAVE, output.replace(PROGRESS, '').trim() || 'it did not say "Copy complete"');
}

/** `show` gives the output of a command, be it a complaint. */
export function readingBy(
  show: (command: string) => Promise<string>,
): Pick<Session, 'read' | 'readSections' | 'changeLog'> {
  let [hasLog, isLogPartial] = [true, false];
  const position = async (): Promise<string | undefined> => {
    const output = hasLog ? await show('show accounting log last-index') : '';
    const index = /last-index ?: ?(\d+)/.exec(output)?.[1];
    hasLog = index !== undefined;
    return index;
  };
  return {
    async read() {
      const text = await show(SHOW);
      if (!isConfiguration(text)) throw notAConfiguration(SHOW, text);
      isLogPartial = REMOTE_ACCOUNTING.test(text);
      return { config: parseRunningConfig(text), lines: text.split('\n').length };
    },
    readSections: (lines, known) => readSections(show, lines, known),
    changeLog: {
      position,
      async unchangedSince(earlier) {
        if (isLogPartial) return undefined;
        const now = await position();
        if (now === earlier) return now;
        const count = Number(now) - Number(earlier);
        if (!(count > 0)) return undefined;
        const log = await show(`show accounting log start-seqnum ${Number(earlier) + 1}`);
        const entries = log.split('\n').filter((line) => line.trim() !== '');
        return entries.length >= count && entries.every((line) => HARMLESS_ENTRY.test(line))
          ? now
          : undefined;
      },
    },
  };
}

function isConfiguration(text: string): boolean {
  return /^version /m.test(text);
}

async function readSections(
  show: (command: string) => Promise<string>,
  lines: readonly string[],
  known: Block,
): Promise<Sections | undefined> {
  const bySection = new Map<string, string[]>();
  for (const line of lines) {
    const head = line === PEER_LINK ? known.get(line)?.text : line;
    if (head === undefined) continue;
    const isBgp = /^(evpn$|router bgp )/.test(head);
    if (!isBgp && !/^(vlan \d+|interface \S+)$/.test(head)) return undefined;
    const section = isBgp ? 'bgp' : head;
    bySection.set(section, [...(bySection.get(section) ?? []), line, head]);
  }
  if (bySection.size > MOST_SECTIONS) return undefined;
  const sections: Sections = new Map();
  for (const [section, heads] of bySection) {
    const text = await show(`${SHOW} ${section}`);
    if (!isConfiguration(text) && !/^\s*Invalid range/im.test(text)) return undefined;
    const config = parseRunningConfig(text);
    if (section === 'bgp' && !heads.every((head) => config.has(head))) return undefined;
    for (const head of heads) sections.set(head, config.get(head));
  }
  return sections;
}
