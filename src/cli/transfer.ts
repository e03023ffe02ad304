// vse import and vse export.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { type Command, Option } from 'commander';
import type { TransferOptions, TransferReport } from '../system/transfer/index.js';
import { HostError } from '../system/index.js';
import { wholeNumber, withOptions } from './options.js';
import { print, printJson } from './output.js';

type TransferFlags = TransferOptions & { readonly json?: boolean };

const LONGEST_RECORD = 16 * 1024 * 1024;
const RECORD_FORMATS = ['F', 'FB', 'V', 'VB', 'VS', 'VBS', 'U'];

function transferCommand(program: Command, name: string): Command {
  const recfm = new Option(
    '--recfm <FORMAT>',
    "the sequential file's record format (default: as its label says, or FB)",
  );
  return withOptions(program.command(name), ['system', 'attach', 'codepage', 'clock', 'json'])
    .option('--cluster <ID>', 'a VSAM cluster, in whichever catalog it is')
    .option('--catalog <ID>', "the cluster's catalog, where several have that name")
    .option('--password <PASSWORD>', "the cluster's password")
    .option('--dataset <ID>', 'a sequential file on disk')
    .option('--volume <VOLSER>', "the sequential file's volume")
    .option('--member <LIB.SUB.NAME.TYPE>', 'a library member')
    .option('--binary', 'records as they are: fixed ones end to end, others each with a 4-byte length field')
    .option('--rdw', 'with --binary: length fields for fixed records too')
    .addOption(recfm.choices(RECORD_FORMATS))
    .option(
      '--lrecl <N>',
      "the sequential file's record length; else the length of fixed --binary records",
      wholeNumber(1, LONGEST_RECORD),
    )
    .option('--blksize <N>', "the sequential file's block size", wholeNumber(1, LONGEST_RECORD));
}

export function addTransferCommands(program: Command): void {
  transferCommand(program, 'import')
    .description('copy a host file into a cluster, a sequential file or a library member')
    .argument('<FILE>', '- is standard input')
    .option('--replace', "a record replaces the cluster's own of the same key")
    .option('--reuse', 'empty a REUSE cluster first')
    .option('--byte-string', 'with --binary: make the member one string of bytes')
    .action(async (file: string, flags: TransferFlags) => {
      const { importFile } = await import('../system/transfer/index.js');
      const from = (source: string): Promise<TransferReport> =>
        withProgress(flags, (options) => importFile(source, options));
      const report = await (isStream(file) ? viaScratchFile(file, 'in', from) : from(file));
      if (flags.json) printJson(report);
      else print(`Imported ${amountOf(report)} into ${report.what}.`);
    });

  transferCommand(program, 'export')
    .description('copy a cluster, a sequential file or a library member into a host file')
    .argument('<FILE>', '- is standard output')
    .action(async (file: string, flags: TransferFlags) => {
      const { exportFile } = await import('../system/transfer/index.js');
      const to = (target: string): Promise<TransferReport> =>
        withProgress(flags, (options) => exportFile(target, options));
      if (flags.json && isStandardOutput(file)) {
        throw new HostError('--json needs standard output to itself, so the records must go to a file');
      }
      const stream = isStream(file);
      const report = await (stream
        ? viaScratchFile(file, 'out', to)
        : to(fs.existsSync(file) ? fs.realpathSync(file) : file));
      if (flags.json) printJson(report);
      else if (!stream) print(`Exported ${amountOf(report)} from ${report.what}.`);
    });
}

function amountOf({ records, bytes }: TransferReport): string {
  const [count, noun] = records === 0 && bytes > 0 ? [bytes, 'byte'] : [records, 'record'];
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

const isStandardOutput = (file: string): boolean => file === '-' || file === '/dev/stdout';

/** A pipe or a device can be neither read twice nor replaced. */
function isStream(file: string): boolean {
  const status = file !== '-' && fs.existsSync(file) ? fs.statSync(file) : undefined;
  return file === '-' || (status !== undefined && !status.isFile() && !status.isDirectory());
}

async function viaScratchFile(
  stream: string,
  direction: 'in' | 'out',
  transfer: (file: string) => Promise<TransferReport>,
): Promise<TransferReport> {
  const { pipeline } = await import('node:stream/promises');
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'vse-'));
  const scratch = path.join(folder, 'records');
  const name = stream === '-' ? `<std${direction}>` : stream;
  try {
    if (direction === 'in') {
      await pipeline(stream === '-' ? process.stdin : fs.createReadStream(stream), fs.createWriteStream(scratch));
    }
    const report = await transfer(scratch);
    const toStandardOutput = isStandardOutput(stream);
    if (direction === 'out') {
      const output = toStandardOutput ? process.stdout : fs.createWriteStream(stream);
      await pipeline(fs.createReadStream(scratch), output, { end: !toStandardOutput }).catch(unlessPipeClosed);
    }
    return report;
  } catch (error) {
    if (error instanceof HostError) throw new HostError(error.message.replace(scratch, name));
    throw error instanceof Error && 'syscall' in error ? new HostError(`${name}: ${error.message}`) : error;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function unlessPipeClosed(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

/** On a terminal, a bar that goes away when the work is done. */
async function withProgress(
  flags: TransferFlags,
  transfer: (options: TransferOptions) => Promise<TransferReport>,
): Promise<TransferReport> {
  if (!process.stderr.isTTY) return transfer(flags);
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({ format: '{bar} {share} {records} records', clearOnComplete: true, linewrap: true });
  bar.start(1000, 0, { share: '', records: 0 });
  const onProgress: TransferOptions['onProgress'] = (share, records) =>
    bar.update(Math.floor(1000 * (share ?? 0)), {
      share: share === undefined ? '' : `${Math.floor(100 * share)}%`,
      records: records.toLocaleString('en-US'),
    });
  return transfer({ ...flags, onProgress }).finally(() => bar.stop());
}
