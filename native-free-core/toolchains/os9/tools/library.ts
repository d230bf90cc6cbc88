// The order of the members in a library of object files. The linker reads a library once from front to back, and takes
// a member only if one of its names is wanted by then. So each member must come before those whose names it uses.
import type { Rof } from '../../../formats/os9/rof';

export interface BackwardReference {
  member: Rof;
  name: string;
  definer: Rof;
}

/** Finds the names that a member wants from one before it, which the linker's single search may miss. */
export function backwardReferences(members: readonly Rof[]): BackwardReference[] {
  const definers = new Map<string, Rof>();
  const references: BackwardReference[] = [];
  for (const member of members) {
    for (const { name } of member.externals) {
      const definer = definers.get(name);
      if (definer) references.push({ member, name, definer });
    }
    for (const { name } of member.globals) {
      if (!definers.has(name)) definers.set(name, member);
    }
  }
  return references;
}

/**
 * Puts each member before those that it needs, as far as cycles allow, and otherwise keeps the order. This is a
 * topological sort by depth-first search, with a stack of its own because a chain of members can be long.
 */
export function inLinkOrder<Member extends { rof: Rof }>(members: readonly Member[]): Member[] {
  const users = usersByName(members);
  const visited = new Set<Member>();
  const ordered: Member[] = [];
  const stack = members.map((member) => ({ member, areUsersPlaced: false })).reverse();
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { member, areUsersPlaced } = step;
    if (areUsersPlaced) {
      ordered.push(member);
    } else if (!visited.has(member)) {
      visited.add(member);
      stack.push({ member, areUsersPlaced: true });
      const ownUsers = member.rof.globals.flatMap(({ name }) => users.get(name) ?? []);
      for (const user of ownUsers.reverse()) stack.push({ member: user, areUsersPlaced: false });
    }
  }
  return ordered;
}

function usersByName<Member extends { rof: Rof }>(members: readonly Member[]): Map<string, Member[]> {
  const byName = new Map<string, Member[]>();
  for (const member of members) {
    for (const { name } of member.rof.externals) {
      const users = byName.get(name) ?? [];
      users.push(member);
      byName.set(name, users);
    }
  }
  return byName;
}
