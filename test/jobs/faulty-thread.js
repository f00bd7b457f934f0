// Stands in for the task thread, and misbehaves as its input says.
export default function runTask({ input }) {
  if (input === 'exit') process.exit(1);
  if (input === 'throw') throw new TypeError('a bug');
  while (input === 'spin');
  return { output: input };
}
