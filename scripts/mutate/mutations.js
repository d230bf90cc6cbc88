// Finds the one-line changes that can be made to a TypeScript file. Each is a slip that a programmer could make: a
// wrong operator, a number that is off by one, a missing statement. Types are left alone, since tests cannot see them.
import ts from 'typescript';

const OTHER_OPERATOR = {
  '<': '<=',
  '<=': '<',
  '>': '>=',
  '>=': '>',
  '===': '!==',
  '!==': '===',
  '+': '-',
  '-': '+',
  '*': '+',
  '/': '*',
  '%': '*',
  '+=': '-=',
  '-=': '+=',
  '&&': '||',
  '||': '&&',
  '&': '|',
  '|': '&',
  '^': '|',
  '|=': '&=',
  '&=': '|=',
  '<<': '>>',
  '>>': '<<',
  '>>>': '<<',
};
const OTHER_FUNCTION = { min: 'max', max: 'min', ceil: 'floor', floor: 'ceil', some: 'every', every: 'some' };

/** An operator between blanks, or a number, in code that is written as text. */
const TOKEN_IN_TEXT = /(?<= )[-+*&|^<>=!]{1,3}(?= )|\b(?:0x[\da-f]+|\d+)\b/g;

/**
 * Returns each change as `{ start, end, replacement }`, in the order of the text.
 * With `hasCodeInStrings`, the file generates code, so its strings are changed too.
 */
export function findMutations(fileName, text, hasCodeInStrings) {
  const source = ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true);
  const mutations = [];
  function visit(node) {
    if (ts.isTypeNode(node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    mutations.push(...mutationsOf(node));
    if (hasCodeInStrings && (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)))
      mutations.push(...mutationsInText(node));
    ts.forEachChild(node, visit);
  }
  visit(source);
  const isOnOneLine = ({ start, end }) => !text.slice(start, end).includes('\n');
  return mutations.filter(isOnOneLine).sort((left, right) => left.start - right.start);
}

function replacing(node, replacement) {
  return replacement === undefined ? [] : [{ start: node.getStart(), end: node.getEnd(), replacement }];
}

function mutationsOf(node) {
  if (ts.isBinaryExpression(node)) return replacing(node.operatorToken, OTHER_OPERATOR[node.operatorToken.getText()]);
  if (ts.isNumericLiteral(node)) return replacing(node, String(Number(node.text) + 1));
  if (node.kind === ts.SyntaxKind.TrueKeyword) return replacing(node, 'false');
  if (node.kind === ts.SyntaxKind.FalseKeyword) return replacing(node, 'true');
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
    return replacing(node, `!${node.getText()}`);
  if (ts.isIfStatement(node)) return replacing(node.expression, 'false');
  if (ts.isConditionalExpression(node)) return replacing(node.condition, `!(${node.condition.getText()})`);
  if (ts.isExpressionStatement(node)) return replacing(node, '{}');
  if (ts.isPropertyAccessExpression(node) && Object.hasOwn(OTHER_FUNCTION, node.name.text))
    return ts.isCallExpression(node.parent) ? replacing(node.name, OTHER_FUNCTION[node.name.text]) : [];
  return [];
}

function mutationsInText(node) {
  return [...node.getText().matchAll(TOKEN_IN_TEXT)].flatMap(({ 0: token, index }) => {
    const start = node.getStart() + index;
    const replacement = /^\d/.test(token) ? String(Number(token) + 1) : OTHER_OPERATOR[token];
    return replacement === undefined ? [] : [{ start, end: start + token.length, replacement }];
  });
}
