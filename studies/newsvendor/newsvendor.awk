# A month of selling papers: each costs 3, sells for 5, and is worthless the next day.
BEGIN {
    srand(seed)
    for (day = 1; day <= 30; day++) {
        demand = 50 + int(101 * rand())
        sold = demand < papers ? demand : papers
        profit += 5 * sold - 3 * papers
    }
    print "profit =", profit / 30
}
