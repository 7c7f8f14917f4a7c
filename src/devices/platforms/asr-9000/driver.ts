/** IOS XR over SSH. Lines collect in a target configuration, which a commit applies and saves. */
import type { Step } from '../../commands/command.js';
import type { Driver } from '../../transport/driver.js';
import { notAConfiguration, refusal } from '../../transport/errors.js';
import { Terminal, UNTYPABLE } from '../../transport/terminal.js';
import { parseRunningConfig, POLICY, syntax } from './syntax.js';

const SHOW = 'show running-config';
const SET_UP = ['terminal length 0', 'terminal width 512', 'terminal exec prompt no-timestamp'];
const FAILURE = /^\s*(% ?(?!warning|\s)|error\b|failed|cannot )|'\^' marker/im;

export const iosXrCli: Driver = {
  syntax,
  savesEachEdit: true,
  transport: 'ssh',
  untypable: UNTYPABLE,
  async open(endpoint, login) {
    const terminal = await Terminal.open(endpoint, login, FAILURE);
    for (const command of SET_UP) await terminal.run(command);
    const lastCommit = async (): Promise<string | undefined> =>
      /^1 +(\S.*)/m.exec(await terminal.ask('show configuration commit list 1'))?.[1];
    return {
      async read() {
        const text = await terminal.ask(SHOW);
        if (!/^end\s*$/m.test(text)) throw notAConfiguration(SHOW, text);
        return { config: parseRunningConfig(text), lines: text.split('\n').length };
      },
      changeLog: {
        position: lastCommit,
        unchangedSince: async (earlier) => ((await lastCommit()) === earlier ? earlier : undefined),
      },
      async apply(steps, permit) {
        await permit();
        return terminal.configure('configure exclusive', 'abort', async () => {
          for (const step of steps) {
            if (!POLICY.test(step.line)) await terminal.enter(step);
            else {
              await terminal.begin(step);
              for (const line of step.children.flatMap(linesOf)) await terminal.run(line);
            }
          }
          await permit();
          const output = await terminal.ask('commit comment open-vtc');
          if (FAILURE.test(output)) {
            const details = await terminal.ask('show configuration failed');
            throw refusal('commit', details.match(/^!!% \S.*/gm)?.join(' ') ?? output);
          }
        });
      },
      save: () => Promise.resolve(),
    };
  },
};

function linesOf({ line, children }: Step): string[] {
  return [line, ...children.flatMap(linesOf)];
}
