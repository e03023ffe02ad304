/** A POWER job of one EXERCISE step. `jecl` is what follows the job's name on its JECL card. */
export const job = (name: string, jecl: string, ...cards: string[]) =>
  [`* $$ JOB JNM=${name}${jecl}`, `// JOB ${name}`, '// EXEC EXERCISE', ...cards, '/*', '/&', '* $$ EOJ\n'].join('\n');
