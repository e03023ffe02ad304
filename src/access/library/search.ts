// Finding members along a chain. Sublibraries are named LIBRARY.SUBLIBRARY, and members NAME.TYPE.
// A sublibrary that does not exist is passed over; a damaged library is a LibraryError.
import { labelGroupsOf } from '../../supervisor/labels.js';
import type { Svc, Task } from '../../supervisor/task.js';
import type { LibraryStatus, Member, MemberInfo } from './interface.js';
import { Library } from './library.js';
import { inDirectoryOrder, isSublibraryName, LibraryError } from './names.js';

function* unlessMissing<Result>(service: () => Svc<Result>): Svc<Result | undefined> {
  try {
    return yield* service();
  } catch (error) {
    if (error instanceof LibraryError && error.fault !== 'damaged') return undefined;
    throw error;
  }
}

function* firstIn<Result>(
  task: Task,
  chain: readonly string[],
  look: (library: Library, sublibrary: string) => Svc<Result | undefined>,
): Svc<Result | undefined> {
  for (const name of chain) {
    const [library, sublibrary] = name.split('.');
    const found = yield* unlessMissing(() => look(new Library(task, library, true), sublibrary));
    if (found) return found;
  }
  return undefined;
}

export function findMember(task: Task, chain: readonly string[], member: string): Svc<MemberInfo | undefined> {
  return firstIn(task, chain, (library, sublibrary) => library.find(sublibrary, member));
}

/** The first member of that name, with all its records. */
export function readMember(task: Task, chain: readonly string[], member: string): Svc<Member | undefined> {
  return firstIn(task, chain, (library, sublibrary) => library.read(sublibrary, member));
}

/** Why the sublibrary cannot be used; nothing if it can. */
export function* sublibraryFault(task: Task, name: string): Svc<LibraryError | undefined> {
  if (!isSublibraryName(name)) return new LibraryError('invalid', `${name} is not a sublibrary name`);
  const [library, sublibrary] = name.split('.');
  try {
    yield* new Library(task, library, true).find(sublibrary, '');
    return undefined;
  } catch (error) {
    if (error instanceof LibraryError) return error;
    throw error;
  }
}

/** Every library that a label of the task's partition leads to. */
export function* listLibraries(task: Task): Svc<(LibraryStatus & { readonly name: string })[]> {
  const groups = labelGroupsOf(task.partition);
  const names = new Set(groups.flatMap((group) => task.system.labels.list(group)).map((label) => label.filename));
  const libraries = [];
  for (const name of inDirectoryOrder(names, (each) => each.padEnd(8))) {
    const status = yield* unlessMissing(() => new Library(task, name, true).status());
    if (status) libraries.push({ name, ...status });
  }
  return libraries;
}
