/* Calls, and little else. */
int moves;

fib(n)
{
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

gcd(a, b)
{
    return b == 0 ? a : gcd(b, a % b);
}

tak(x, y, z)
{
    if (y >= x)
        return z;
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

hanoi(n, from, to, by)
{
    if (n == 0)
        return;
    hanoi(n - 1, from, by, to);
    moves++;
    hanoi(n - 1, by, to, from);
}

main()
{
    int i, sum;
    hanoi(12, 1, 2, 3);
    for (sum = 0, i = 1; i < 500; i++)
        sum += gcd(5040, i);
    printf("%d %d %d %d\n", fib(19), tak(14, 9, 4), moves, sum);
}
