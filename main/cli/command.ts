export interface Command {
  /** Usage, options and an example. */
  help: string;
  /** Later arguments belong to a guest or a subcommand, so `--help` among them is not ours. */
  passesArgumentsOn?: boolean;
  /** Returns the exit status. */
  run(args: string[]): number | Promise<number>;
}
