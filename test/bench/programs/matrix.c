/* Two-dimensional arrays: a product of matrices, and some generations of Life. */
#define N 16
int a[N][N], b[N][N], c[N][N];
char cells[N + 2][N + 2], next[N + 2][N + 2];

product()
{
    int i, j, k, sum;
    for (i = 0; i < N; i++)
        for (j = 0; j < N; j++) {
            for (sum = k = 0; k < N; k++)
                sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
}

generation()
{
    int y, x, n;
    for (y = 1; y <= N; y++)
        for (x = 1; x <= N; x++) {
            n = cells[y - 1][x - 1] + cells[y - 1][x] + cells[y - 1][x + 1] + cells[y][x - 1];
            n += cells[y][x + 1] + cells[y + 1][x - 1] + cells[y + 1][x] + cells[y + 1][x + 1];
            next[y][x] = n == 3 || (n == 2 && cells[y][x]);
        }
    for (y = 1; y <= N; y++)
        for (x = 1; x <= N; x++)
            cells[y][x] = next[y][x];
}

main()
{
    int i, j, sum;
    for (i = 0; i < N; i++)
        for (j = 0; j < N; j++) {
            a[i][j] = i + j;
            b[i][j] = i - j;
            cells[i + 1][j + 1] = (i * 7 + j * 3) % 5 < 2;
        }
    product();
    for (i = 0; i < 10; i++)
        generation();
    for (sum = i = 0; i < N; i++)
        for (j = 0; j < N; j++)
            sum += c[i][j] + cells[i + 1][j + 1];
    printf("%d\n", sum);
}
