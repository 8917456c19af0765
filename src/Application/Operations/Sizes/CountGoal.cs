using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A whole-number field that <c>size</c> can find.</summary>
/// <param name="Path">As <c>--set</c> takes it. Its last step names the answer in the result.</param>
/// <param name="Span">What it counts, and the values that it takes.</param>
internal sealed record CountGoal(string Path, CountSpan Span)
{
    public const string ServersField = "servers";

    private const long UsualLongestRun = 1 << 25;

    /// <summary>Gives the system that has a count, where that takes more than setting the field.</summary>
    public Func<int, LoadedSystem>? Build { get; init; }

    /// <summary>
    /// Where a count can be shared out in many ways, whether it is certain that none of them does with fewer.
    /// </summary>
    public Func<int, bool>? ProvesFewest { get; init; }

    public string Field => Path[(Path.LastIndexOf('.') + 1)..];

    /// <summary>The fewest replicas.</summary>
    public static CountGoal Replicas =>
        new(SizeRequest.ReplicasGoal, new(1, 0, Uneven: false) { Noun = "replica", Most = Limits.Replicas });

    /// <summary>The fewest servers, at the top level or at a path such as <c>nodes.db.servers</c>.</summary>
    public static CountGoal Servers(string path = ServersField) => new(path, new(1, 0, Uneven: false));

    /// <summary>The system of a file's tree, which is left as it is, with the count set.</summary>
    public LoadedSystem Read(Node root, int count)
    {
        try
        {
            return Build?.Invoke(count) ?? SystemReader.Read(root.Clone(), [Override.Parse($"{Path}={count}")]);
        }
        catch (InputException error)
        {
            throw Override.Blame(error, SizeRequest.FindOption);
        }
    }

    /// <param name="root">As for <see cref="SystemKind.Size"/>.</param>
    /// <param name="request">What is asked.</param>
    /// <param name="token">Stops the search.</param>
    public CountAnswer Find(Node root, SizeRequest request, CancellationToken token)
    {
        if (request.Shrinkage is not null && Field != ServersField)
        {
            throw new InputException(
                "--shrinkage",
                $"it turns servers into staff, and {Path} is being found; leave it out"
            );
        }

        string? name = SystemTree.TakeName(root);
        var system = Read(root, Span.Least);
        var options = request.OptionsIn(system.Unit);
        PathTarget[] targets = [.. request.Targets.Select(text => text.ResolveByPath(system.Scale))];
        Dictionary<int, LoadedCandidate> candidates = [];
        LoadedSystem Modelled(int count) =>
            ModelledSystem.Of(Read(root, count), options.Predictor, targets.Select(target => target.Figure));

        LoadedCandidate At(int count) =>
            candidates.TryGetValue(count, out var known) ? known : candidates[count] = new(Modelled(count), options);

        // Where no count is stable, the system's own refusal says why. Only a run shows that retries are unstable.
        int least = CountSearch.First(Span.Least, Span.Most, count => At(count).IsStable).Count;
        least = CountSearch
            .First(least, Span.Most, count => !At(count).IsStable || At(count).Estimate(token) is not null)
            .Count;
        var first = At(least).Estimate(token) ?? At(least).Complete(token).Result;
        Array.ForEach(targets, target => target.RequireIn(first));

        long longest = options.Customers ?? (long)Math.Ceiling(UsualLongestRun / system.CustomerCost);
        var trials = TrialCache.Of(At, new(targets, options, longest, CountSizer.Tie, token));
        var span = Span with { Smallest = Span.Least, Least = least, Offered = least, IsMonotone = true };
        var found = new CountSizer(span, trials, targets, options.Show).Run();
        return new(name, request, this, found, targets, At(found.Count).Complete(token), system.Unit);
    }
}
