namespace Surrogate.Solvers.Tests;

/// <summary>Closed networks for tests, and their figures side by side.</summary>
internal static class ClosedSamples
{
    public static readonly ClosedNode Users = new("users", null);

    /// <summary>A class that visits each node in turn, for an exponential time.</summary>
    public static ClosedClass Ring(string name, int population, params (string Node, double Mean)[] visits) =>
        Ring(name, population, null, [.. visits.Select(visit => (visit.Node, Distribution.Exponential(visit.Mean)))]);

    public static ClosedClass Ring(
        string name,
        int population,
        int? priority,
        params (string Node, Distribution Law)[] visits
    ) =>
        new(
            name,
            population,
            visits.ToDictionary(),
            visits.Select((visit, i) => new NetworkRoute(visit.Node, visits[(i + 1) % visits.Length].Node))
        )
        {
            Priority = priority,
        };

    public static ClosedNetworkResult Solve(
        this ClosedNetwork network,
        string? method = null,
        bool meansOnly = false
    ) =>
        ClosedNetworkSolver.Solve(
            network,
            new()
            {
                Method = method,
                MeansOnly = meansOnly,
                Threads = 1,
            }
        );

    /// <summary>Up to three chains, with class switching. Each visits the first node, where its users think.</summary>
    /// <param name="seed">Fixes everything.</param>
    /// <param name="loadDependent">Adds several servers, speeds and regions.</param>
    /// <param name="productForm">False adds priorities, first-come lines and other distributions.</param>
    /// <param name="scale">Multiplies the populations, and by a little more the users' times.</param>
    public static ClosedNetwork Random(int seed, bool loadDependent = true, bool productForm = true, int scale = 1)
    {
        var random = new Random(seed);
        double[] Speeds() => [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => 0.5 + 1.5 * random.NextDouble())];
        ClosedRegion[] regions = loadDependent ? [new("east", Speeds()), new("west", Speeds())] : [];
        ClosedNode[] nodes =
        [
            Users,
            .. Enumerable
                .Range(1, random.Next(1, productForm ? 4 : 3))
                .Select(l => new ClosedNode(
                    $"n{l}",
                    random.Next(6) switch
                    {
                        0 => null,
                        1 or 2 when loadDependent => random.Next(2, 4),
                        _ => 1,
                    }
                )
                {
                    Speed = loadDependent && random.Next(4) == 0 ? Speeds() : null,
                    Region = loadDependent && random.Next(2) == 0 ? regions[random.Next(4) / 3].Name : null,
                    Discipline =
                        !productForm && random.Next(2) == 0
                            ? Discipline.FirstComeFirstServed
                            : Discipline.ProcessorSharing,
                }),
        ];
        List<ClosedClass> classes = [];
        for (int r = 0, chains = random.Next(productForm ? 1 : 2, productForm ? 4 : 3); r < chains; r++)
        {
            // A ring through all of a chain's stops keeps it whole, and each stop has one more way out.
            string[] names = chains < 3 && random.Next(2) == 0 ? [$"c{r}", $"c{r}b"] : [$"c{r}"];
            (string Class, string Node)[] stops =
            [
                .. nodes.Where((_, l) => l < 2 || random.Next(4) > 0).Select(node => (names[0], node.Name)),
                .. names[1..].Select(name => (name, nodes[random.Next(nodes.Length)].Name)),
            ];
            foreach (string name in names)
            {
                int[] own = [.. Enumerable.Range(0, stops.Length).Where(s => stops[s].Class == name)];
                var service = own.ToDictionary(
                    s => stops[s].Node,
                    s =>
                        Distribution.FromMoments(
                            (0.1 + random.NextDouble()) * (stops[s].Node == Users.Name ? 3 * Math.Pow(scale, 1.3) : 1),
                            productForm || stops[s].Node == Users.Name
                                ? 1
                                : (
                                    random.Next(4) switch
                                    {
                                        0 => 0.5,
                                        1 => 3,
                                        _ => 1,
                                    }
                                )
                        )
                );
                var routing = own.SelectMany(s =>
                    new[]
                    {
                        (To: stops[(s + 1) % stops.Length], Share: 0.7),
                        (To: stops[random.Next(stops.Length)], Share: 0.3),
                    }.Select(hop => new NetworkRoute(stops[s].Node, hop.To.Node, hop.Share) { ToClass = hop.To.Class })
                );
                int population =
                    name == names[0]
                        ? scale
                            * random.Next(
                                1,
                                chains == 1 ? 7
                                    : chains == 2 ? 4
                                    : 3
                            )
                        : 0;
                int? priority = productForm || random.Next(3) == 0 ? null : random.Next(1, 3);
                classes.Add(new(name, population, service, routing) { Priority = priority });
            }
        }

        return new(nodes, classes, regions);
    }

    /// <summary>Each figure that <paramref name="other"/> gives, with its interval and its true value.</summary>
    public static IEnumerable<(string What, double Truth, double Value, Interval? Interval)> Pairs(
        ClosedNetworkResult truth,
        ClosedNetworkResult other
    ) =>
        from pair in Parts(truth).Zip(Parts(other))
        from entry in pair.Second.Entries
        where entry.List is null && pair.First.Has(entry.Field)
        select ($"{pair.First.Name}.{entry.Field}", pair.First[entry.Field]!.Value, entry.Value, entry.Interval);

    public static void Agree(ClosedNetworkResult truth, ClosedNetworkResult other, double tolerance, string what)
    {
        Assert.All(
            Pairs(truth, other),
            pair => Close.Relative(pair.Truth, pair.Value, tolerance, $"{what}: {pair.What}")
        );
        foreach (var (expected, actual) in Parts(truth).Zip(Parts(other)))
        {
            var known = expected.ListOf(FieldNames.Distribution) ?? [];
            var found = actual.ListOf(FieldNames.Distribution) ?? [];
            Assert.All(
                known.Zip(found),
                pair => Close.Absolute(pair.First, pair.Second, tolerance, $"{what}: {expected.Name}'s distribution")
            );
        }
    }

    private static IEnumerable<PartMetrics> Parts(ClosedNetworkResult result) =>
        [
            result.Overall,
            .. result.Chains,
            .. result.Nodes,
            .. result.Nodes.SelectMany(node => node.Classes),
            .. result.Regions,
        ];
}
