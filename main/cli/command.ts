// The contract of a subcommand, such as `ferrite run`. commands.ts lists them all.

export interface Command {
  /** The help text gives the usage, the options and an example. */
  help: string;
  /** Later arguments belong to a guest or a subcommand, so a `--help` among them is not meant for this command. */
  passesArgumentsOn?: boolean;
  /** Returns the exit status. */
  run(args: string[]): number | Promise<number>;
}
