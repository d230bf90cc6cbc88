// The store through which a view finds a command by its id. The list is made in commands.ts, which knows every view, so
// a view cannot import it without making a cycle.
import { defineStore } from 'pinia';
import { shallowRef } from 'vue';
import type { Command } from '../ui/command';

export const useCommands = defineStore('commands', () => {
  /** The workbench fills this in when it starts. */
  const all = shallowRef<readonly Command[]>([]);

  function named(id: string): Command {
    const command = all.value.find((command) => command.id === id);
    if (!command) throw new Error(`there is no command ${id}`);
    return command;
  }

  return { all, named };
});
