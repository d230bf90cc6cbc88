// The grammar of UMASM, the Universal Machine's assembly language, as `ferrite umasm -grammar` prints it. parser.ts
// follows it by hand. Square brackets mark an option, except after `m`, and braces mark a repetition. <k> is a
// constant.
export const GRAMMAR = `  <comment> ::= from # or // to the end of the line
 <reserved> ::= if | m | goto | map | segment | nand | xor | string | unmap | input | output | in | program
              | using | off | here | halt | words | push | pop | on | stack
    <ident> ::= an identifier as in C, except <reserved> or <reg>
    <label> ::= <ident>
      <reg> ::= r0 | r1 | ... | r7
        <k> ::= [-] <hex-literal> | [-] <decimal-literal> | <character-literal>
   <lvalue> ::= <reg> | m[<reg>][<rvalue>]
   <rvalue> ::= <lvalue> | <k> | <label> | <label> (+|-) <k> | <reg> (+|-) <k>
    <relop> ::= != | == | <s | >s | <=s | >=s
    <binop> ::= + | - | * | / | nand | & | '|' | xor | mod
     <unop> ::= - | ~
    <instr> ::= <lvalue> := <rvalue>
              | <lvalue> := <rvalue> <binop> <rvalue>
              | <lvalue> := <unop> <rvalue>
              | <lvalue> := input()
              | <lvalue> := map segment (<rvalue> words)
              | <lvalue> := map segment (string <string-literal>)
              | unmap m[<reg>]
              | output <rvalue>
              | output <string-literal>
              | goto <rvalue> [linking <reg>]
              | goto *<reg> in program m[<reg>]
              | if (<rvalue> <relop> <rvalue>) <instr>
              | push <rvalue> on stack <reg>
              | pop [<lvalue> off] stack <reg>
              | halt
<directive> ::= .section <ident>
              | .data <label> [(+|-) <k>]
              | .data <k>
              | .space <k>
              | .string <string-literal>
              | .zero <reg> | .zero off
              | .temps <reg> {, <reg>} | .temps off
              | .macro <ident> ([<ident> {, <ident>}]) | .endm
     <call> ::= <ident> ([<argument> {, <argument>}])
     <line> ::= {<label>:} [<instr> [using <reg> {, <reg>}] | <directive> | <call>]
  <program> ::= {<line> (<comment> | newline | ;)}
`;
