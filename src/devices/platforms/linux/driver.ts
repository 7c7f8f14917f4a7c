/** Linux with FRRouting, over SSH: scripts for `sh`, as root. */
import type { Driver, Reading } from '../../transport/driver.js';
import { refusal } from '../../transport/errors.js';
import { SshConnection } from '../../transport/ssh.js';
import type { OperatorsNames } from './operators-names.js';
import { parseReading, READ_SCRIPT, SAVED_MARK } from './reading.js';
import { namesIn } from './restoring.js';
import { quoted } from './shell.js';
import { syntax } from './syntax.js';
import { bootScript, failureIn, FUNCTIONS, remarksIn, scriptsFor } from './script.js';

const ROOT_SHELL = `sh -c '[ "$(id -u)" = 0 ] && exec sh -s; exec sudo -n sh -s'`;
const PREAMBLE = 'export LC_ALL=C PATH="$PATH:/usr/sbin:/sbin"';
const BOOT_SCRIPT = '/etc/frr/open-vtc-links.sh';

export const linuxFrr: Driver = {
  syntax,
  transport: 'ssh',
  async open(endpoint, login) {
    const connection = await SshConnection.open(endpoint, login);
    const names: OperatorsNames = new Map();
    // In braces, a script that arrives in part does not run in part.
    const sh = (script: string): Promise<{ status: number; output: string }> =>
      connection.run(ROOT_SHELL, `{\n${PREAMBLE}\n${script}\n} 2>&1 </dev/null\n`);
    const change = async (script: string): Promise<string[]> => {
      const { status, output } = await sh(`${FUNCTIONS}${script}\ntrue`);
      if (status === 0) return remarksIn(output);
      const { command, words } = failureIn(output);
      throw refusal(command, words);
    };
    const read = async (): Promise<Reading> => {
      const { status, output } = await sh(READ_SCRIPT);
      if (status !== 0) throw refusal('sh', output.split(/\n#vtc .*\n/).at(-1) ?? '');
      return parseReading(output, names);
    };
    return {
      read,
      async apply(steps, permit) {
        for (const [own, theirs] of namesIn(steps)) names.set(own, theirs);
        const remarks: string[] = [];
        for (const script of scriptsFor(steps, names)) {
          await permit();
          remarks.push(...(await change(script)));
        }
        return remarks;
      },
      async save(permit, owned) {
        const draft = `${BOOT_SCRIPT}.new`;
        await read();
        const text = quoted(bootScript(await owned(), names));
        await permit();
        await change(
          [
            `out=$(printf %s ${text} 2>&1 >${draft}) || fail 'write ${BOOT_SCRIPT}' "$out"`,
            `run 'sync ${draft} && mv ${draft} ${BOOT_SCRIPT}'`,
            "frr -c 'write memory'",
            `run 'touch ${SAVED_MARK}'`,
          ].join('\n'),
        );
      },
    };
  },
};
