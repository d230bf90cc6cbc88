import type { Rof } from '../../../formats/os9/rof';

/** The names that a member wants from one before it, which the linker's single pass will miss. */
export function backwardReferences(members: readonly Rof[]): { member: Rof; name: string; definer: Rof }[] {
  const definers = new Map<string, Rof>();
  return members.flatMap((member) => {
    const missed = member.externals.flatMap(({ name }) => {
      const definer = definers.get(name);
      return definer ? [{ member, name, definer }] : [];
    });
    for (const { name } of member.globals) if (!definers.has(name)) definers.set(name, member);
    return missed;
  });
}

/** Puts each member before those that it needs, as far as loops allow, and otherwise keeps the order. */
export function inLinkOrder<Member extends { rof: Rof }>(members: readonly Member[]): Member[] {
  const wanters = new Map<string, Member[]>();
  for (const member of members)
    for (const { name } of member.rof.externals) wanters.set(name, [...(wanters.get(name) ?? []), member]);
  const seen = new Set<Member>();
  const ordered: Member[] = [];
  const stack = members.map((member) => ({ member, ready: false })).reverse();
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { member, ready } = next;
    if (ready) ordered.push(member);
    if (seen.has(member)) continue;
    seen.add(member);
    stack.push({ member, ready: true });
    for (const wanter of member.rof.globals.flatMap(({ name }) => wanters.get(name) ?? []).reverse())
      stack.push({ member: wanter, ready: false });
  }
  return ordered;
}
