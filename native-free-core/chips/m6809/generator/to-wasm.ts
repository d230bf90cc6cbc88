// Compiles the interpreter's text to a WebAssembly module. The text is a small subset of JavaScript:
//
// - Every value is a 32-bit integer, and the only objects are arrays at fixed addresses in one memory.
// - An exported function becomes a function of the module. Any other function is expanded in line wherever it is
//   called, so it cannot be recursive, and it may `return` only in its last statement.
// - A variable that is declared at the top level is a local of each exported function, where it starts at 0. The
//   functions that are expanded there share it.
// - `?:`, `&&` and `||` work out all their operands, and those of `&&` and `||` must be 0 or 1. `/` is unsigned.
//
// Anything else is an error, and so is a name that has not been declared.
import {
  parse,
  type AssignmentExpression,
  type CallExpression,
  type Expression,
  type FunctionDeclaration,
  type Identifier,
  type MemberExpression,
  type Node,
  type Statement,
  type SwitchStatement,
  type UnaryExpression,
  type VariableDeclaration,
} from 'acorn';
import { Emitter, moduleOf, Wasm, type Signature } from '../../../common/wasm';

export interface FixedArray {
  address: number;
  elementBytes: 1 | 4;
}

/** The names that a text may use without declaring them. */
export interface Environment {
  arrays: Record<string, FixedArray | undefined>;
  /** Each of these variables is a word of memory, at the given address. */
  globals: Record<string, number | undefined>;
  /** The module imports these functions. */
  hostFunctions: Record<string, Signature>;
}

/** The index of the WebAssembly local that each visible name stands for. */
type Scope = Map<string, number>;

const OPERATORS: Record<string, number | undefined> = {
  '+': Wasm.i32Add,
  '-': Wasm.i32Sub,
  '*': Wasm.i32Mul,
  '/': Wasm.i32DivU,
  '&': Wasm.i32And,
  '|': Wasm.i32Or,
  '^': Wasm.i32Xor,
  '<<': Wasm.i32Shl,
  '>>': Wasm.i32ShrS,
  '===': Wasm.i32Eq,
  '!==': Wasm.i32Ne,
  '<': Wasm.i32LtS,
  '>': Wasm.i32GtS,
  '&&': Wasm.i32And,
  '||': Wasm.i32Or,
};

/** A `break` without a label leaves the innermost block of this name. No label can be spelt so. */
const SWITCH_LABEL = 'switch';

function fail(node: Node, problem: string): never {
  throw new Error(`the interpreter's text has ${problem} at offset ${node.start}`);
}

function unsupported(node: Node): never {
  return fail(node, `an unsupported ${node.type}`);
}

function nameOf(node: Node): string {
  return node.type === 'Identifier' ? (node as Identifier).name : unsupported(node);
}

/** The top level of a text. */
interface Program {
  variables: VariableDeclaration[];
  inlined: Map<string, FunctionDeclaration>;
  exported: FunctionDeclaration[];
}

/** Compiles one exported function. */
class FunctionCompiler {
  readonly out = new Emitter();
  /** The declaration of each local, by its index. Every expansion of a function uses the same locals. */
  readonly locals: Node[];
  /** The functions of the module, in the order of their indices: the imported ones and then the exported ones. */
  private readonly callable: Map<string, Signature>;
  private readonly topScope: Scope = new Map();
  private scope = this.topScope;
  /** The labels of the open blocks, the innermost first. */
  private readonly labels: (string | undefined)[] = [];

  constructor(
    declaration: FunctionDeclaration,
    private readonly program: Program,
    private readonly environment: Environment,
  ) {
    this.callable = new Map(Object.entries(environment.hostFunctions));
    for (const exported of program.exported) this.callable.set(exported.id.name, signatureOf(exported));
    // WebAssembly numbers a function's parameters first among its locals.
    this.locals = [...declaration.params];
    for (const variables of program.variables) this.statement(variables);
    this.functionBody(declaration);
  }

  private functionBody({ params, body }: FunctionDeclaration): void {
    const outerScope = this.scope;
    this.scope = new Map(this.topScope);
    for (const parameter of params) this.declare(parameter);
    for (const statement of body.body) {
      const isResult = statement.type === 'ReturnStatement' && statement === body.body.at(-1);
      if (isResult) this.expression(statement.argument ?? unsupported(statement));
      else this.statement(statement);
    }
    this.scope = outerScope;
  }

  private localOf(declared: Node): number {
    if (!this.locals.includes(declared)) this.locals.push(declared);
    return this.locals.indexOf(declared);
  }

  private declare(declared: Node): void {
    this.scope.set(nameOf(declared), this.localOf(declared));
  }

  private statement(node: Statement): void {
    const { out } = this;
    switch (node.type) {
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          this.declare(id);
          if (init) this.assignVariable(id, () => this.expression(init));
        }
        break;
      case 'BlockStatement':
        for (const inner of node.body) this.statement(inner);
        break;
      case 'ExpressionStatement':
        if (node.expression.type === 'AssignmentExpression') this.assignment(node.expression);
        else if (node.expression.type === 'CallExpression') this.call(node.expression, 0);
        else unsupported(node.expression);
        break;
      case 'IfStatement':
        this.expression(node.test);
        this.block(Wasm.if, undefined, () => {
          this.statement(node.consequent);
          if (!node.alternate) return;
          out.byte(Wasm.else);
          this.statement(node.alternate);
        });
        break;
      case 'LabeledStatement':
        this.block(Wasm.block, node.label.name, () => this.statement(node.body));
        break;
      case 'DoWhileStatement':
        this.block(Wasm.loop, undefined, () => {
          this.statement(node.body);
          this.expression(node.test);
          out.byte(Wasm.brIf).unsigned(0);
        });
        break;
      case 'BreakStatement':
        out.byte(Wasm.br).unsigned(this.labels.indexOf(node.label?.name ?? SWITCH_LABEL));
        break;
      case 'SwitchStatement':
        this.block(Wasm.block, SWITCH_LABEL, () => this.switch(node, node.cases.length));
        break;
      default:
        unsupported(node);
    }
  }

  private block(opcode: number, label: string | undefined, body: () => void): void {
    this.labels.unshift(label);
    this.out.structured(opcode, body);
    this.labels.shift();
  }

  /**
   * Compiles the first `count` cases. WebAssembly can only jump to the end of an enclosing block, so each case's code
   * follows a block that holds all the cases before it, and the jump table is in the innermost block.
   */
  private switch(node: SwitchStatement, count: number): void {
    if (count === 0) {
      this.jumpTable(node);
      return;
    }
    this.block(Wasm.block, undefined, () => this.switch(node, count - 1));
    for (const statement of node.cases[count - 1].consequent) this.statement(statement);
  }

  private jumpTable({ discriminant, cases }: SwitchStatement): void {
    const caseByValue = new Map<number, number>();
    let defaultCase = cases.length;
    for (const [index, { test }] of cases.entries()) {
      if (!test) defaultCase = index;
      else if (test.type === 'Literal') caseByValue.set(Number(test.value), index);
      else unsupported(test);
    }
    const length = Math.max(...caseByValue.keys()) + 1;
    const targets = Array.from({ length }, (_, value) => caseByValue.get(value) ?? defaultCase);
    this.expression(discriminant);
    this.out.byte(Wasm.brTable);
    this.out.list(targets, (target) => this.out.unsigned(target));
    this.out.unsigned(defaultCase);
  }

  private assignment(node: AssignmentExpression): void {
    const { left, operator, right } = node;
    const pushValue = (): void => {
      if (operator === '=') this.expression(right);
      else this.operation(node, left as Expression, operator.slice(0, -1), right);
    };
    if (left.type !== 'MemberExpression') {
      this.assignVariable(left, pushValue);
      return;
    }
    const { address, elementBytes } = this.element(left);
    pushValue();
    this.out.access(elementBytes === 1 ? Wasm.i32Store8 : Wasm.i32Store, address);
  }

  private assignVariable(variable: Node, pushValue: () => void): void {
    const local = this.scope.get(nameOf(variable));
    if (local !== undefined) {
      pushValue();
      this.out.set(local);
    } else {
      this.out.constant(0);
      pushValue();
      this.out.access(Wasm.i32Store, this.addressOfGlobal(variable));
    }
  }

  private readVariable(variable: Node): void {
    const local = this.scope.get(nameOf(variable));
    if (local !== undefined) this.out.get(local);
    else this.out.constant(0).access(Wasm.i32Load, this.addressOfGlobal(variable));
  }

  private addressOfGlobal(variable: Node): number {
    const name = nameOf(variable);
    return this.environment.globals[name] ?? fail(variable, `the undeclared variable ${name}`);
  }

  /** Leaves the expression's value on the stack. */
  private expression(node: Expression): void {
    const { out } = this;
    switch (node.type) {
      case 'Literal':
        out.constant(Number(node.value));
        break;
      case 'Identifier':
        this.readVariable(node);
        break;
      case 'BinaryExpression':
      case 'LogicalExpression':
        this.operation(node, node.left as Expression, node.operator, node.right);
        break;
      case 'UnaryExpression':
        this.unaryOperation(node);
        break;
      case 'MemberExpression': {
        const { address, elementBytes } = this.element(node);
        out.access(elementBytes === 1 ? Wasm.i32Load8U : Wasm.i32Load, address);
        break;
      }
      case 'ConditionalExpression':
        for (const operand of [node.consequent, node.alternate, node.test]) this.expression(operand);
        out.byte(Wasm.select);
        break;
      case 'CallExpression':
        this.call(node, 1);
        break;
      default:
        unsupported(node);
    }
  }

  private operation(node: Node, left: Expression, operator: string, right: Expression): void {
    this.expression(left);
    this.expression(right);
    this.out.byte(OPERATORS[operator] ?? unsupported(node));
  }

  private unaryOperation(node: UnaryExpression): void {
    if (node.operator === '-' && node.argument.type === 'Literal') {
      this.out.constant(-Number(node.argument.value));
      return;
    }
    this.expression(node.argument);
    if (node.operator === '!') this.out.byte(Wasm.i32Eqz);
    else if (node.operator === '~') this.out.constant(-1).byte(Wasm.i32Xor);
    else if (node.operator === '-') this.out.constant(-1).byte(Wasm.i32Mul);
    else unsupported(node);
  }

  /** Leaves the element's distance from the start of its array on the stack. */
  private element(node: MemberExpression): FixedArray {
    const name = nameOf(node.object);
    const array = this.environment.arrays[name] ?? fail(node, `the undeclared array ${name}`);
    this.expression(node.property as Expression);
    if (array.elementBytes > 1) this.out.constant(array.elementBytes).byte(Wasm.i32Mul);
    return array;
  }

  /** `results` is the number of values that the caller expects: 1 in an expression, and 0 in a statement. */
  private call(node: CallExpression, results: number): void {
    const name = nameOf(node.callee);
    const inlined = this.program.inlined.get(name);
    const signature = inlined ? signatureOf(inlined) : this.callable.get(name);
    if (!signature) fail(node, `the undeclared function ${name}`);
    if (signature.parameters !== node.arguments.length || signature.results !== results)
      fail(node, `a call that does not fit ${name}`);

    for (const argument of node.arguments) this.expression(argument as Expression);
    if (!inlined) {
      this.out.byte(Wasm.call).unsigned([...this.callable.keys()].indexOf(name));
      return;
    }
    // The last argument is on top of the stack.
    for (const parameter of [...inlined.params].reverse()) this.out.set(this.localOf(parameter));
    this.functionBody(inlined);
  }
}

function signatureOf({ params, body }: FunctionDeclaration): Signature {
  return { parameters: params.length, results: Number(body.body.at(-1)?.type === 'ReturnStatement') };
}

function parseProgram(text: string): Program {
  const program: Program = { variables: [], inlined: new Map(), exported: [] };
  for (const node of parse(text, { ecmaVersion: 2022, sourceType: 'module' }).body) {
    if (node.type === 'VariableDeclaration') program.variables.push(node);
    else if (node.type === 'FunctionDeclaration') program.inlined.set(node.id.name, node);
    else if (node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'FunctionDeclaration')
      program.exported.push(node.declaration);
    else unsupported(node);
  }
  return program;
}

/** Gives the module's bytes. It imports its memory as `host.memory`, and each host function as `host.NAME`. */
export function toWasm(text: string, environment: Environment): Uint8Array<ArrayBuffer> {
  const program = parseProgram(text);
  const functions = program.exported.map((declaration, signature) => {
    const { out, locals } = new FunctionCompiler(declaration, program, environment);
    const localsAfterParameters = locals.length - declaration.params.length;
    return { signature, exportedAs: declaration.id.name, locals: localsAfterParameters, code: out.toBytes() };
  });
  // The host functions' signatures follow those of the module's own functions.
  const signatures = [...program.exported.map(signatureOf), ...Object.values(environment.hostFunctions)];
  const hostFunctions = Object.keys(environment.hostFunctions).map((name, index) => ({
    name,
    signature: functions.length + index,
  }));
  return moduleOf(signatures, functions, undefined, hostFunctions);
}
