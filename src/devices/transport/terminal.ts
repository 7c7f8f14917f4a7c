/** The command line of a Cisco system, over SSH. */
import { stripVTControlCharacters } from 'node:util';
import type { ClientChannel } from 'ssh2';
import type { Step } from '../commands/command.js';
import { type Endpoint, type Login, LONGEST_REPLY } from './driver.js';
import { Question, refusal, SwitchError, unreachable, withoutSecrets } from './errors.js';
import { SshConnection } from './ssh.js';

/** `leaf1#`, `leaf1(config-if)#`, `leaf1(maint-mode)(config)#` or `RP/0/RSP0/CPU0:dci1#`. */
const PROMPT = /^(\w[\w.:/@-]*)((?:\([^()]*\))*)# ?$/;
/** An unfinished line that waits for an answer. The output of a `show` may hold any text. */
const QUESTION =
  /\?|\[(y|n|yes|no|confirm|cancel)\]|[([]y(es)?\/no?\b|(password|answer|continue):? ?$/i;
const PAGER = /--more--/i;
/** The output of a `show` may stop anywhere for a while, but hardly after one of these. */
const PLAIN_QUESTION = /([([](y(es)?\/no?|confirm)[)\]].{0,8}|password:) ?$/i;
const LOGIN = 'the login';
/** Any other unfinished line is a question too, if nothing follows it for so long. */
const SILENCE_MS = 3000;
const SHOWS_PROGRESS = /^(copy|commit) /;
/** A system may shorten a long name in the prompt of a mode. */
const NAME_KEPT = 16;
const LONGEST_PROMPT = 256;

/** A terminal would act on these instead of taking them as text. */
export const UNTYPABLE = /[\p{Cc}?]/u;

export class Terminal {
  /** What the switch has said to commands without failing them. */
  private readonly remarks: string[] = [];
  private silence: NodeJS.Timeout | undefined;
  private command: string | undefined = LOGIN;
  private channel: ClientChannel | undefined;
  private received = '';
  private lastLine = '';
  private name = '';
  /** What the last prompt had in parentheses. */
  private mode = '';
  private onPrompt: (() => void) | undefined;

  private constructor(
    private readonly connection: SshConnection,
    /** Matches the output of a command that failed. */
    private readonly failure: RegExp,
  ) {}

  static async open(endpoint: Endpoint, login: Login, failure: RegExp): Promise<Terminal> {
    const connection = await SshConnection.open(endpoint, login);
    const terminal = new Terminal(connection, failure);
    await terminal.untilPrompt(LOGIN, async () => {
      terminal.channel = await connection.shell((text) => {
        terminal.receive(text);
      });
    });
    return terminal;
  }

  /** The output of a command, whatever it says. */
  async ask(command: string, ms?: number): Promise<string> {
    if (UNTYPABLE.test(command)) throw refusal(command, 'a terminal cannot take this character');
    this.command = command;
    const text = await this.untilPrompt(
      `"${withoutSecrets(command)}"`,
      () => {
        this.channel?.write(`${command}\n`);
      },
      ms,
    );
    // Without the echo and the prompt.
    return stripVTControlCharacters(text).replaceAll('\r', '').split('\n').slice(1, -1).join('\n');
  }

  /** Throws if the output tells of a failure, for which `blamed` is then named. */
  async run(command: string, blamed = command): Promise<string> {
    const output = await this.ask(command);
    if (this.failure.test(output)) throw refusal(blamed, output);
    return output;
  }

  /** Enters a step, and returns to the present mode. Some commands fail only when theirs is left. */
  async enter(step: Step): Promise<void> {
    const { line, children } = step;
    const outer = this.mode;
    await this.begin(step);
    for (const child of children) await this.enter(child);
    if (children.length > 0 || this.mode !== outer) await this.run('exit', line);
  }

  /** Runs the first line of a step, and throws unless the others may follow. */
  async begin({ line, children }: Step): Promise<void> {
    const outer = this.mode;
    const output = (await this.run(line)).trim();
    // Whatever its words are, the mode was not entered, and its lines would land in another.
    if (output && children.length > 0 && this.mode === outer) throw refusal(line, output);
    if (output) this.remarks.push(output);
  }

  /**
   * Runs `edit` in configuration mode, which `escape` leaves after a refusal. Returns what the switch
   * has remarked.
   */
  async configure(command: string, escape: string, edit: () => Promise<void>): Promise<string[]> {
    const output = await this.run(command);
    if (!isConfiguring(this.mode)) throw refusal(command, output);
    try {
      await edit();
      await this.run('end');
    } catch (error) {
      if (error instanceof SwitchError && error.kind === 'refusal') {
        await this.ask(escape);
        // In a route policy, the first leaves only that.
        if (isConfiguring(this.mode)) await this.ask(escape);
      }
      throw error;
    }
    return this.remarks.splice(0);
  }

  private async untilPrompt(
    what: string,
    send: () => void | Promise<void>,
    ms?: number,
  ): Promise<string> {
    this.received = this.lastLine = '';
    const prompted = new Promise<void>((resolve) => (this.onPrompt = resolve));
    await this.connection.reply(
      what,
      async () => {
        await send();
        await prompted;
      },
      ms,
    );
    return this.received;
  }

  private receive(text: string): void {
    this.received += text;
    if (this.received.length > LONGEST_REPLY)
      this.connection.end(unreachable('its reply has no end'));
    const tail = (this.lastLine + text).slice(-LONGEST_PROMPT);
    this.lastLine = tail.slice(Math.max(tail.lastIndexOf('\n'), tail.lastIndexOf('\r')) + 1);
    const line = stripVTControlCharacters(this.lastLine);
    clearTimeout(this.silence);
    const [, name, mode = ''] = PROMPT.exec(line) ?? [];
    // A template may have changed the name.
    const isOfEdit = isConfiguring(mode) && !this.command?.startsWith('show ');
    if (name && (name.startsWith(this.name) || isOfEdit)) {
      [this.name, this.mode] = [name.slice(0, NAME_KEPT), mode];
      this.command = undefined;
      this.onPrompt?.();
    } else if (name) {
      // Someone has renamed the switch, or some output only looks so. A new login tells which.
      this.endIfSilent(unreachable(`its prompt has become "${name}"`));
    } else if (this.command !== undefined) this.watchForQuestion(this.command, line);
  }

  private endIfSilent(error: SwitchError): void {
    this.silence = setTimeout(() => {
      this.connection.end(error);
    }, SILENCE_MS).unref();
  }

  /** Hanging up answers no: each system then drops what it has asked about. */
  private watchForQuestion(command: string, line: string): void {
    const hangUp = (words: string): void => {
      this.connection.end(new Question(command, words));
    };
    const hangUpIfSilent = (words: string): void => {
      this.endIfSilent(new Question(command, words));
    };
    if (command.startsWith('show ')) {
      if (PAGER.test(line)) hangUp(line);
      else if (PLAIN_QUESTION.test(line)) hangUpIfSilent(line);
      return;
    }
    // A banner may hold any text too.
    if (command === LOGIN) {
      if (line.trim() !== '') hangUpIfSilent(line);
      return;
    }
    const [, ...lines] = stripVTControlCharacters(this.received).split('\n');
    const said = lines.join(' ');
    const isPromptSoFar = this.name.startsWith(line.slice(0, this.name.length));
    if (lines.length === 0) return;
    if (QUESTION.test(line)) hangUp(said);
    else if (isPromptSoFar ? !line && QUESTION.test(said) : !SHOWS_PROGRESS.test(command))
      hangUpIfSilent(said);
  }
}

function isConfiguring(mode: string): boolean {
  return mode.includes('(config');
}
