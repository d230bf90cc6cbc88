// Compiles the interpreter's text to WebAssembly. The text is JavaScript in which every value is a 32-bit integer,
// variables need no declaration, and the only objects are arrays at fixed places in one memory.
import { parse, type Expression, type MemberExpression, type Node, type Statement, type SwitchStatement } from 'acorn';
import { Emitter, Wasm } from '../../../common/wasm';
import type { FixedArray } from '../workspace';

const OPERATORS: Record<string, number | undefined> = {
  '+': Wasm.i32Add,
  '-': Wasm.i32Sub,
  '*': Wasm.i32Mul,
  '&': Wasm.i32And,
  '|': Wasm.i32Or,
  '^': Wasm.i32Xor,
  '<<': Wasm.i32Shl,
  '>>': Wasm.i32ShrS,
  '===': Wasm.i32Eq,
  '!==': Wasm.i32Ne,
  '<': Wasm.i32LtS,
  '>': Wasm.i32GtS,
  // Both sides are worked out, and must be 0 or 1.
  '&&': Wasm.i32And,
  '||': Wasm.i32Or,
};

const INNERMOST_SWITCH = 'switch';

function unsupported({ type, start }: Node): never {
  throw new Error(`the interpreter's text has a ${type} at offset ${start}, which cannot be compiled`);
}

class Compiler {
  readonly out = new Emitter();
  readonly locals: string[] = [];
  /** What a `break` may call each open block, the innermost first. */
  private readonly blocks: (string | undefined)[] = [];

  constructor(private readonly arrays: Record<string, FixedArray>) {}

  statement(node: Statement): unknown {
    const { out } = this;
    switch (node.type) {
      case 'BlockStatement':
        return node.body.forEach((inner) => this.statement(inner));
      case 'ExpressionStatement':
        return this.assignment(node.expression);
      case 'IfStatement':
        this.expression(node.test);
        return this.block(Wasm.if, undefined, () => {
          this.statement(node.consequent);
          if (!node.alternate) return;
          out.byte(Wasm.else);
          this.statement(node.alternate);
        });
      case 'LabeledStatement':
        return this.block(Wasm.block, node.label.name, () => this.statement(node.body));
      case 'DoWhileStatement':
        return this.block(Wasm.loop, undefined, () => {
          this.statement(node.body);
          this.expression(node.test);
          out.byte(Wasm.brIf).unsigned(0);
        });
      case 'BreakStatement':
        return out.byte(Wasm.br).unsigned(this.blocks.indexOf(node.label?.name ?? INNERMOST_SWITCH));
      case 'SwitchStatement':
        return this.block(Wasm.block, INNERMOST_SWITCH, () => this.switch(node));
      default:
        return unsupported(node);
    }
  }

  private block(code: number, name: string | undefined, body: () => unknown): void {
    this.blocks.unshift(name);
    this.out.structured(code, body);
    this.blocks.shift();
  }

  /** A block for each case, one within another: the table leaves as many as it takes to reach the case. */
  private switch({ discriminant, cases }: SwitchStatement): void {
    const { out } = this;
    const values = cases.map(({ test }) => (test?.type === 'Literal' ? Number(test.value) : -1));
    const otherwise = values.includes(-1) ? values.indexOf(-1) : cases.length;
    const targets = Array.from({ length: Math.max(...values) + 1 }, (_, value) =>
      values.includes(value) ? values.indexOf(value) : otherwise,
    );
    const upTo = (count: number): unknown => {
      if (count > 0) {
        this.block(Wasm.block, undefined, () => upTo(count - 1));
        return cases[count - 1].consequent.forEach((inner) => this.statement(inner));
      }
      this.expression(discriminant);
      return out
        .byte(Wasm.brTable)
        .list(targets, (target) => out.unsigned(target))
        .unsigned(otherwise);
    };
    upTo(cases.length);
  }

  private assignment(node: Expression): void {
    if (node.type !== 'AssignmentExpression') unsupported(node);
    const { left, operator, right } = node;
    const value = (old: Expression): void =>
      operator === '=' ? this.expression(right) : this.operation(node, old, operator.slice(0, -1), right);
    if (left.type === 'Identifier') {
      value(left);
      this.out.set(this.local(left.name));
    } else if (left.type === 'MemberExpression') {
      const { address, elementBytes } = this.element(left);
      value(left);
      this.out.access(elementBytes === 1 ? Wasm.i32Store8 : Wasm.i32Store, address);
    } else unsupported(left);
  }

  private expression(node: Expression): void {
    const { out } = this;
    if (node.type === 'Literal') out.constant(Number(node.value));
    else if (node.type === 'Identifier') out.get(this.local(node.name));
    else if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression')
      this.operation(node, node.left as Expression, node.operator, node.right);
    else if (node.type === 'MemberExpression') {
      const { address, elementBytes } = this.element(node);
      out.access(elementBytes === 1 ? Wasm.i32Load8U : Wasm.i32Load, address);
    } else if (node.type === 'ConditionalExpression') {
      for (const part of [node.consequent, node.alternate, node.test]) this.expression(part);
      out.byte(Wasm.select);
    } else if (node.type === 'UnaryExpression') {
      this.expression(node.argument);
      if (node.operator === '!') out.byte(Wasm.i32Eqz);
      else if (node.operator === '~') out.constant(-1).byte(Wasm.i32Xor);
      else if (node.operator === '-') out.constant(-1).byte(Wasm.i32Mul);
      else unsupported(node);
    } else unsupported(node);
  }

  private operation(node: Node, left: Expression, operator: string, right: Expression): void {
    this.expression(left);
    this.expression(right);
    this.out.byte(OPERATORS[operator] ?? unsupported(node));
  }

  /** Leaves the element's distance from the start of its array on the stack. */
  private element(node: MemberExpression): FixedArray {
    const array = (node.object.type === 'Identifier' && this.arrays[node.object.name]) || unsupported(node);
    this.expression(node.property as Expression);
    if (array.elementBytes > 1) this.out.constant(array.elementBytes).byte(Wasm.i32Mul);
    return array;
  }

  private local(name: string): number {
    if (!this.locals.includes(name)) this.locals.push(name);
    return this.locals.indexOf(name);
  }
}

/** The code of a function without parameters or result, and how many locals it has. */
export function toWasm(text: string, arrays: Record<string, FixedArray>): { code: Uint8Array; locals: number } {
  const compiler = new Compiler(arrays);
  for (const statement of parse(text, { ecmaVersion: 2022 }).body) compiler.statement(statement as Statement);
  return { code: compiler.out.toBytes(), locals: compiler.locals.length };
}
