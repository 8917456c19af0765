using Surrogate.Solvers;

namespace Surrogate.DataGen.OpenNetworks;

/// <summary>
/// Draws open networks of many shapes. A network follows from its number alone. Negative numbers give regular ones, as
/// in textbooks: few distributions in sharp contrast, like loads, longer lines and tighter loops. Their errors add up
/// where those of mixed ones cancel.
/// </summary>
internal sealed class RandomNetworks
{
    private readonly ScalarRandom random;
    private readonly int size;

    // In a regular network, the scvs of all its services.
    private readonly double[]? palette;

    private RandomNetworks(long number)
    {
        random = new(ScalarRandom.Substream(6, number));
        size =
            random.Chance(0.06) ? 1
            : random.Chance(0.06) ? Whole(11, 24)
            : random.Chance(0.6) ? Whole(2, 5)
            : Whole(4, 10);
        if (number < 0)
        {
            size = Math.Max(2, size);
            palette = [.. Enumerable.Range(0, Whole(1, 3)).Select(_ => SharpScv())];
        }
    }

    private enum Shape
    {
        Line,
        LineWithReturn,
        Tree,
        Merge,
        Layers,
        Hub,
        Sparse,
        Full,
    }

    public static OpenNetwork Draw(long number) => new RandomNetworks(number).Draw();

    private static string Name(int node) => $"n{node}";

    private OpenNetwork Draw()
    {
        int classes =
            random.Chance(palette is null ? 0.6 : 0.85) ? 1
            : random.Chance(0.6) ? 2
            : Whole(3, 4);
        var shape = palette is not null && random.Chance(0.4) ? (Shape)Whole(0, 1) : (Shape)Whole(0, 7);
        bool ownOrder = random.Chance(0.3);
        var routes = Enumerable
            .Range(0, classes)
            .Select(k => Route(k > 0 && random.Chance(0.4) ? (Shape)Whole(0, 7) : shape, k > 0 && ownOrder));
        var plans = routes.ToArray();

        // A first network with unit services gives the flows, from which the services follow for the wanted loads.
        OpenNode[] nodes = [.. Enumerable.Range(0, size).Select(i => new OpenNode(Name(i)))];
        var unit = nodes.ToDictionary(node => node.Name, _ => Distribution.Exponential(1));
        var flows = new OpenNetwork(
            nodes,
            [.. plans.Select(plan => new OpenClass(null, plan.Arrivals, unit, plan.Routing))]
        ).Routes;
        var services = Array.ConvertAll(plans, _ => new Dictionary<string, Distribution>());
        double peak = random.Chance(0.75) ? random.Uniform(0.6, 0.93) : random.Uniform(0.2, 0.96);
        double style = random.Uniform();
        double spread =
            random.Chance(0.3) ? 0.05
            : random.Chance(0.5) ? 0.4
            : 0.9;
        double unlike = random.Chance(0.75) ? 3 : 15;
        double several =
            random.Chance(0.4) ? 0
            : random.Chance(0.5) ? 0.4
            : 1;
        double limited = random.Chance(0.7) ? 0 : random.Uniform(0.2, 1);
        int busiest = Whole(0, size - 1);
        double? common =
            palette is null ? null
            : random.Chance(0.3) ? peak
            : peak * random.Uniform(0.4, 0.9);
        if (palette is not null)
        {
            several = random.Chance(0.6) ? 0 : several;
            limited = 0;
            busiest = random.Chance(0.5) ? size - 1 : busiest;
        }

        for (int i = 0; i < size; i++)
        {
            int servers =
                !random.Chance(several) ? 1
                : random.Chance(0.7) ? Whole(2, 5)
                : (int)LogUniform(5, 100);
            int? buffer = random.Chance(limited) ? (int)(LogUniform(1, 50 + servers) - 0.5) : null;
            double load =
                (i == busiest ? peak : peak * (1 - spread * random.Uniform()))
                * (buffer is null || random.Chance(0.6) ? 1 : 1.5);
            load = i == busiest ? load : common ?? load;
            nodes[i] = i != busiest && random.Chance(0.06) ? new(Name(i), null) : new(Name(i), servers, buffer);
            double[] means = Array.ConvertAll(plans, _ => LogUniform(1, unlike));
            double work = Math.Max(1e-9, flows.Select((flow, k) => flow.Offered[i] * means[k]).Sum());
            double busy = nodes[i].Servers is null ? LogUniform(0.3, 30) : load * servers;
            for (int k = 0; k < classes; k++)
            {
                services[k][Name(i)] = palette is null
                    ? DrawTime(means[k] * busy / work, style)
                    : Distribution.FromMoments(means[k] * busy / work, palette[Whole(0, palette.Length - 1)]);
            }
        }

        return new(
            nodes,
            [.. plans.Select((plan, k) => new OpenClass($"c{k}", plan.Arrivals, services[k], plan.Routing))]
        );
    }

    private (Dictionary<string, Distribution> Arrivals, List<NetworkRoute> Routing) Route(Shape shape, bool shuffled)
    {
        int[] order = [.. Enumerable.Range(0, size).OrderBy(i => shuffled ? random.Uniform() : i)];
        double style = random.Chance(0.3) ? 0 : random.Uniform();
        double rate = LogUniform(0.2, 1);
        double stay = random.Uniform(0.2, 0.85);
        stay = palette is not null && size < 6 && random.Chance(0.2) ? random.Uniform(0.8, 0.92) : stay;
        double entering = shape >= Shape.Sparse && (palette is null || random.Chance(0.5)) ? 0.4 : 0.06;
        var arrivals = Enumerable
            .Range(0, size)
            .Where(i => i == 0 || (shape == Shape.Merge ? i < size - 1 - size / 4 : random.Chance(entering)))
            .ToDictionary(i => Name(order[i]), i => DrawTime((i == 0 ? 1 : LogUniform(1, 4)) / rate, style));
        List<NetworkRoute> routing = [];
        for (int i = 0; i < size; i++)
        {
            var (targets, total) = Row(shape, i, stay);
            var weights = targets
                .Where(to => to < size)
                .Distinct()
                .ToDictionary(to => to, _ => shape == Shape.Full ? 1 : LogUniform(1, 4));
            double repeat = random.Chance(size == 1 ? 0.5 : 0.05) ? random.Uniform(0.05, 0.7) : 0;
            double sum = weights.Values.Sum();
            var row = weights.ToDictionary(hop => Name(order[hop.Key]), hop => hop.Value / sum * total * (1 - repeat));
            row[Name(order[i])] = row.GetValueOrDefault(Name(order[i])) + repeat;
            routing.AddRange(row.Select(hop => new NetworkRoute(Name(order[i]), hop.Key, hop.Value)));
        }

        return (arrivals, routing);
    }

    private (IEnumerable<int> Targets, double Total) Row(Shape shape, int i, double stay) =>
        shape switch
        {
            Shape.LineWithReturn when i == size - 1 => ([random.Chance(0.5) ? 0 : Whole(0, i)], stay),
            Shape.LineWithReturn when i > 0 && size < 8 && random.Chance(0.25) => ([i + 1, Whole(0, i - 1)], 0.95),
            Shape.Line or Shape.LineWithReturn => ([i + 1], 1),
            Shape.Tree => ([2 * i + 1, 2 * i + 2], random.Chance(0.7) ? 1 : stay),
            Shape.Merge => ([Math.Max(i + 1, size - 1 - size / 4)], 1),
            Shape.Layers => (
                [i + 1, Whole(i + 1, i + 3), Whole(i + 1, i + 4)],
                random.Chance(0.7) ? 1 : random.Uniform(0.5, 1)
            ),
            Shape.Hub => i == 0
                ? (Enumerable.Range(1, size - 1), stay + 0.07)
                : ([0], stay > 0.4 ? 1 : random.Uniform(0.3, 1)),
            Shape.Sparse => ([(i + 1) % size, Whole(0, size - 1), Whole(0, size - 1)], random.Uniform(stay, 0.9)),
            _ => (Enumerable.Range(0, size).Where(to => to != i || stay > 0.6), stay),
        };

    // Some networks are nearly all exponential, some smooth, some variable, and most mixed.
    private Distribution DrawTime(double mean, double style)
    {
        if (palette is not null)
        {
            return Distribution.FromMoments(mean, SharpScv());
        }

        var (exponential, smooth) =
            style < 0.12 ? (0.85, 0.5)
            : style < 0.27 ? (0.1, 0.9)
            : style < 0.42 ? (0.1, 0.1)
            : (0.2, 0.5);
        double scv =
            random.Chance(exponential) ? 1
            : random.Chance(smooth) ? (random.Chance(0.2) ? 0 : random.Uniform(0.05, 0.9))
            : LogUniform(1.3, random.Chance(0.8) ? 8 : 20);
        double cv = Math.Sqrt(scv);
        double least = cv - 1 / cv;
        double? skewness =
            scv is 0 or 1 || random.Chance(0.75) ? null : least + (2 * cv - least) * LogUniform(0.6, 3.5);
        return Distribution.FromMoments(mean, scv, skewness);
    }

    private double SharpScv() =>
        random.Uniform() switch
        {
            < 0.12 => 0,
            < 0.45 => random.Uniform(0.05, 0.6),
            < 0.6 => 1,
            _ => LogUniform(2, 12),
        };

    private int Whole(int low, int high) => (int)random.Uniform(low, high + 1);

    private double LogUniform(double low, double high) => Math.Exp(random.Uniform(Math.Log(low), Math.Log(high)));
}
