/* Eight queens, by recursion. Put a breakpoint in place() and press Debug. */
#include <stdio.h>

#define SIZE 8

struct board {
    int column[SIZE]; /* where each row's queen stands */
    long tries;
} board;

int solutions;

int safe(int row, int column)
{
    int above, distance;

    board.tries++;
    for (above = 0; above < row; above++) {
        distance = board.column[above] - column;
        if (distance == 0 || distance == row - above || distance == above - row)
            return 0;
    }
    return 1;
}

void show(void)
{
    int row, column;

    for (row = 0; row < SIZE; row++) {
        for (column = 0; column < SIZE; column++)
            printf(board.column[row] == column ? " Q" : " .");
        putchar('\n');
    }
}

void place(int row)
{
    int column;

    if (row == SIZE) {
        if (++solutions == 1)
            show();
        return;
    }
    for (column = 0; column < SIZE; column++) {
        if (safe(row, column)) {
            board.column[row] = column;
            place(row + 1);
        }
    }
}

int main(void)
{
    place(0);
    printf("%d solutions in %ld tries\n", solutions, board.tries);
    return 0;
}
