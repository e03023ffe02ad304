// A system's console traffic: messages out, and replies and commands in.
import { zeroPadded } from '../machine/digits.js';
import { Ecb } from './events.js';
import { MESSAGES } from './messages.js';
import { maskPasswords } from './passwords.js';
import type { System } from './system.js';
import type { Svc, Task } from './task.js';

export interface ConsoleLine {
  readonly system: string;
  readonly timeOfDay: number;
  /** As the console shows it, with the partition and reply id. */
  readonly text: string;
  /** `input` is what the operator typed. */
  readonly kind: 'message' | 'question' | 'continuation' | 'input';
  /** The partition id, or AR. */
  readonly origin: string;
}

export interface Question {
  readonly replyId: number;
  readonly task: Task;
  /** The line as it was shown. */
  readonly line: string;
  /** What the system answers itself when there is no operator: nothing for a pause, CANCEL for a decision. */
  readonly unattendedReply: string;
  /** The reply is a password. */
  readonly secret: boolean;
}

/** What has become of a command. */
export interface CommandState {
  /** The attention routine has come to it. */
  taken?: boolean;
  refused?: boolean;
}

interface QueuedCommand extends CommandState {
  readonly text: string;
  readonly answered?: Ecb;
}

const CONTINUATION_INDENT = ' '.repeat(8);
// eslint-disable-next-line no-control-regex -- they must not reach a terminal
const CONTROL_CHARACTERS = /[\x00-\x1f\x7f-\x9f]/g;
const HIDDEN = '********';
const REPLY = /^(\d{1,4})(?:\s(.*))?$/;

/** Most texts are one line, and `split` is slow to find that out. */
const linesOf = (text: string): string[] => (text.includes('\n') ? text.split('\n') : [text]);

export class SystemConsole {
  /** How many of the operator's commands have been refused. */
  refusedCommands = 0;
  /** Whether questions are answered at once, with their unattended reply. */
  unattended = false;
  private readonly open = new Map<number, Question & { answer(reply: string): void }>();
  private readonly commands: QueuedCommand[] = [];
  private readonly commandEntered = new Ecb();
  private commandInProgress: QueuedCommand | undefined;
  /** What the operator typed last, if a program has yet to answer it. */
  private passedOn: QueuedCommand | undefined;

  constructor(private readonly system: System) {}

  /** The messages that wait for a reply. */
  get questions(): Question[] {
    return [...this.open.values()];
  }

  /** Whether a command that was entered has yet to be answered. */
  get commandPending(): boolean {
    return this.commandInProgress !== undefined || this.passedOn !== undefined || this.commands.length > 0;
  }

  /** WTO. A newline in the text starts a continuation line. */
  write(task: Task, text: string): void {
    this.writeAs(task.partition.id, task.replyId, text);
  }

  writeAs(origin: string, replyId: number, text: string): void {
    this.show(origin, `${origin} ${zeroPadded(replyId, 4)} ${text}`, 'message');
  }

  /** WTOR. The reply keeps the case in which it was typed. */
  *ask(task: Task, text: string, unattendedReply = 'CANCEL', { secret = false } = {}): Svc<string> {
    let { replyId } = task;
    while (this.open.has(replyId)) replyId = replyId < 9000 ? replyId + 1000 : task.id;
    const origin = task.partition.id;
    const line = `${origin}${task === this.system.attention.mainTask ? '+' : '-'}${zeroPadded(replyId, 4)} ${text}`;
    const shown = this.show(origin, line.trimEnd(), 'question');
    const answered = new Ecb();
    let reply = '';
    const answer = (typed: string): void => {
      reply = typed;
      this.open.delete(replyId);
      answered.post();
    };
    this.open.set(replyId, { replyId, task, line: shown, unattendedReply, secret, answer });
    try {
      if (this.unattended) {
        this.enter(`${replyId} ${unattendedReply}`);
        // A program that asks again and again must still give way.
        yield;
      }
      yield* answered.wait(task, { kind: 'reply', what: shown });
      return reply;
    } finally {
      if (!answered.posted) this.open.delete(replyId);
    }
  }

  /** What the operator typed: a reply if it starts with a reply id, else a command for the attention routine. */
  enter(typed: string): Readonly<CommandState> | undefined {
    const text = typed.trim();
    this.passedOn = undefined;
    this.show('AR', this.echoOf(text), 'input');
    const reply = REPLY.exec(text);
    if (!reply) return this.queueCommand(text);
    const question = this.open.get(Number(reply[1]));
    if (question) question.answer(reply[2] ?? '');
    else this.writeAs('AR', this.system.attention.replyId, MESSAGES.noReplyWaiting({ id: reply[1] }));
    return undefined;
  }

  /** How a line that is entered now may be shown or kept. */
  echoOf(text: string): string {
    const [, id, reply] = REPLY.exec(text) ?? [];
    const question = this.open.get(Number(id));
    const secret = question?.secret && reply && reply.toUpperCase() !== question.unattendedReply;
    return secret ? `${id} ${HIDDEN}` : maskPasswords(text, HIDDEN);
  }

  /** A command from a program, which is not echoed. */
  queueCommand(text: string, answered?: Ecb): Readonly<CommandState> {
    const command: QueuedCommand = { text, answered };
    this.commands.push(command);
    this.commandEntered.post();
    return command;
  }

  /** For the attention routine. */
  refuseCommand(): void {
    this.refusedCommands++;
    if (this.commandInProgress) this.commandInProgress.refused = true;
  }

  /** For an operator exit: the command in progress counts as answered only when the result has been called. */
  deferAnswer(): () => void {
    const command = (this.passedOn = this.commandInProgress);
    if (command) this.commandInProgress = { text: command.text };
    return () => {
      command?.answered?.post();
      if (this.passedOn === command) this.passedOn = undefined;
    };
  }

  /** For the attention routine. Asking for the next command says that the last one is done. */
  *nextCommand(task: Task): Svc<string> {
    this.commandInProgress?.answered?.post();
    this.commandInProgress = undefined;
    if (this.commands.length === 0) this.commandEntered.clear();
    yield* this.commandEntered.wait(task, { kind: 'work', what: 'an operator command' });
    this.commandInProgress = this.commands.shift();
    if (this.commandInProgress) this.commandInProgress.taken = true;
    return this.commandInProgress?.text ?? '';
  }

  /** Returns the first line as shown. */
  private show(origin: string, text: string, kind: ConsoleLine['kind']): string {
    const { name: system, complex } = this.system;
    const { timeOfDay } = complex.clock;
    const [first, ...rest] = linesOf(text).map((line) => line.replace(CONTROL_CHARACTERS, '.').trimEnd());
    complex.hooks.console.emit({ system, timeOfDay, origin, kind, text: first });
    for (const line of rest) {
      complex.hooks.console.emit({ system, timeOfDay, origin, kind: 'continuation', text: CONTINUATION_INDENT + line });
    }
    return first;
  }
}
