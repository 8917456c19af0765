using Surrogate.Inference;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>
/// Finds a count for a system of any kind. Each candidate is answered as <c>predict</c> would answer it, and a close
/// call is simulated for longer. Each figure must move one way as the count grows.
/// </summary>
internal sealed class CountSizer
{
    private const long FirstRun = 1 << 21;
    private const long UsualLongest = 1 << 25;

    private readonly Dictionary<int, Candidate> tried = [];
    private readonly Node root;
    private readonly SizeRequest request;
    private readonly CountGoal goal;
    private readonly CancellationToken token;
    private readonly PathTarget[] targets;
    private readonly PredictOptions quick;
    private readonly TimeUnit? unit;
    private readonly long longest;
    private long customersLeft;

    private CountSizer(Node root, SizeRequest request, CountGoal goal, CancellationToken token)
    {
        this.root = root;
        this.request = request;
        this.goal = goal;
        this.token = token;
        var system = Read(goal.Least);
        targets = [.. request.Targets.Select(text => text.ResolveByPath(system.Scale))];
        unit = system.Unit;
        quick = new()
        {
            Seed = request.Options.Seed,
            LossLimit = request.Options.LossLimit,
            Threads = request.Options.Threads,
        };
        longest = request.Options.Customers ?? (long)Math.Ceiling(UsualLongest / system.CustomerCost);
        customersLeft = 4 * longest;
    }

    /// <param name="root">As for <see cref="SystemKind.Size"/>.</param>
    /// <param name="request">What is asked.</param>
    /// <param name="goal">What to find.</param>
    /// <param name="token">Stops the search.</param>
    public static Answer Size(Node root, SizeRequest request, CountGoal goal, CancellationToken token)
    {
        if (request.Shrinkage is not null && goal.Field != CountGoal.ServersField)
        {
            throw new InputException(
                "--shrinkage",
                $"it turns servers into staff, and {goal.Path} is being found; leave it out"
            );
        }

        string? name = SystemTree.TakeName(root);
        return new CountSizer(root, request, goal, token).Search(name);
    }

    private CountAnswer Search(string? name)
    {
        int count = Find();
        int step = goal.WantsMost ? 1 : -1;
        var chosen = At(count);
        List<string> doubts = [];
        foreach (int near in ((int[])[count, count + step]).Where(tried.ContainsKey))
        {
            if (Doubt(tried[near]) is { } target)
            {
                doubts.Add(
                    $"It is too close to tell whether {target.Text} holds with {goal.Counted(near)}: "
                        + $"{Stands(target, near)}. "
                        + "Allow more customers to settle it."
                );
            }
        }

        var whole =
            chosen.Method == Methods.Exact
                ? chosen.System.Predict(request.Options.Predictor, quick, token)
                : chosen.Answer!;
        Candidate? Neighbour(int other) => other < goal.Least || other > goal.Most ? null : At(other, settle: false);
        return new(
            name,
            request,
            goal,
            count,
            targets,
            [Neighbour(count - 1), chosen, Neighbour(count + 1)],
            whole,
            doubts,
            unit
        );
    }

    // A larger count first brings about the targets that need it, and may then break others.
    private int Find()
    {
        int least = CountSearch.First(goal.Least, goal.Most, count => Read(count).IsStable).Count;

        // Where no count is stable, the system's own refusal says why.
        var start = At(least).Result ?? Read(least).Predict(request.Options.Predictor, quick, token).ToTree();
        var needy = Array.FindAll(
            targets,
            target => !target.IsMetBy(start) && !(goal.WantsMost && target.Threshold.IsCeiling)
        );
        int fewest = Turn(least, needy, toMet: true).Count;
        if (!Meets(targets, fewest))
        {
            throw Unmet(fewest);
        }

        return !goal.WantsMost
            ? fewest
            : Turn(fewest, targets, toMet: false) switch
            {
                (var missed, true) => missed - 1,
                var (last, _) => throw new InputException(
                    "",
                    $"the targets hold even with {goal.Counted(last)}; add one that more {goal.Noun}s would miss, "
                        + $"such as on the response"
                ),
            };
    }

    private bool Meets(PathTarget[] some, int count) =>
        Array.TrueForAll(some, target => target.IsMetBy(At(count).Result));

    // The first count from which some targets are all met, or else from which they no longer are.
    private (int Count, bool Holds) Turn(int least, PathTarget[] some, bool toMet)
    {
        bool Nears(PathTarget target, int from, int to) =>
            Math.Log(target.ShortfallIn(At(to).Result) / target.ShortfallIn(At(from).Result)) * (toMet ? -1 : 1) > 0.02;
        return CountSearch.First(
            least,
            goal.Most,
            count => Meets(some, count) == toMet,
            (from, to) => to > goal.Plateau && !some.Any(target => Nears(target, from, to))
        );
    }

    private LoadedSystem Read(int count) => goal.Read(root, count);

    private Candidate At(int count, bool settle = true)
    {
        if (tried.TryGetValue(count, out var known))
        {
            return known;
        }

        token.ThrowIfCancellationRequested();
        var system = Read(count);
        var candidate = new Candidate(
            system,
            system.IsStable ? system.PredictBriefly(request.Options.Predictor, quick, token) : null
        );
        if (candidate.Result is { } result && tried.Count == 0)
        {
            Array.ForEach(targets, target => target.RequireIn(result));
        }

        return tried[count] = settle ? Settle(candidate) : candidate;
    }

    private PathTarget? Doubt(Candidate candidate) =>
        targets.Any(target => target.Judge(candidate.Result) == Verdict.Missed)
            ? null
            : Array.Find(targets, target => target.Judge(candidate.Result) == Verdict.Unsure);

    private Candidate Settle(Candidate candidate)
    {
        // Once the allowance is spent, the few candidates that remain get an eighth of the longest run.
        long allowed = Math.Clamp(customersLeft, longest / 8, longest);
        for (long run = 0; run < allowed && Doubt(candidate) is not null; )
        {
            run = Math.Min(Math.Max((long)Math.Ceiling(FirstRun / candidate.System.CustomerCost), 4 * run), allowed);
            customersLeft -= run;
            var options = new SimulationOptions
            {
                Customers = run,
                Seed = quick.Seed,
                LossLimit = quick.LossLimit,
                Threads = quick.Threads,
                Progress = request.Options.Progress,
            };
            try
            {
                candidate = new(candidate.System, candidate.System.Simulate(options, token));
            }
            catch (InputException)
            {
                // The simulator does not take this system, so the doubt stands, and is reported.
                break;
            }
        }

        return candidate;
    }

    private string Stands(PathTarget target, int count) =>
        $"{target.Figure.Text} is {target.Cell(At(count).Result, unit)}";

    private InputException Unmet(int nearest) =>
        new(
            "",
            $"no number of {goal.Noun}s meets {string.Join(" together with ", targets.Select(target => target.Text))}; "
                + $"with {goal.Counted(nearest)}, "
                + $"{string.Join(" and ", targets.Select(target => Stands(target, nearest)))}"
        );
}
