// The supplied phases. Each is loaded when it is first run.
import type { PhaseModule } from './no-parm.js';

async function withoutParm(name: string, module: Promise<PhaseModule>, harmless?: string): Promise<PhaseModule> {
  const [{ refusingParm }, loaded] = await Promise.all([import('./no-parm.js'), module]);
  return refusingParm(name, loaded, harmless);
}

export const SUPPLIED_PHASES: Readonly<Record<string, () => Promise<PhaseModule>>> = {
  BSTADMIN: () => withoutParm('BSTADMIN', import('./bstadmin/index.js')),
  DFHCSDUP: () => import('./cics/csdup.js'),
  DFHSIP: () => import('./cics/index.js'),
  DITTO: () => withoutParm('DITTO', import('./ditto/index.js')),
  DOSVSDMP: () => import('./dosvsdmp/index.js'),
  DTRIATTN: () => import('./dtriattn/index.js'),
  EXERCISE: () => withoutParm('EXERCISE', import('./exercise/index.js')),
  FCOPY: () => withoutParm('FCOPY', import('./fcopy/index.js')),
  ICKDSF: () => withoutParm('ICKDSF', import('./ickdsf/index.js'), 'NOREPLYU'),
  IDCAMS: () => import('./idcams/index.js'),
  IESINSRT: () => withoutParm('IESINSRT', import('./iesinsrt/index.js')),
  IESVCLUP: () => withoutParm('IESVCLUP', import('./iesvclup/index.js')),
  IKQVEDA: () => import('./ikqveda/index.js'),
  INFOANA: () => import('./infoana/index.js'),
  LIBR: () => import('./libr/index.js'),
  LSERV: () => import('./lserv/index.js'),
  LVTOC: () => import('./lvtoc/index.js'),
  SDAID: () => import('./sdaid/index.js'),
  SORT: () => withoutParm('SORT', import('./sort/index.js')),
  TERSE: () => import('./terse/index.js'),
  VSAMCHK: () => import('./vsamchk/index.js'),
};
