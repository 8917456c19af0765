using Surrogate.Inference;

namespace Surrogate.Formats;

/// <summary>
/// A value of <c>kind</c>: how its files are read. Listing it in <see cref="SystemReader"/> gives it to every command.
/// </summary>
internal abstract class SystemKind
{
    /// <summary>The top-level fields that every kind has.</summary>
    protected static readonly string[] CommonFields = ["name", "kind", "timeUnit", "version"];

    public abstract string Name { get; }

    /// <summary>Every top-level field, the common ones too.</summary>
    public abstract string[] Fields { get; }

    /// <summary>Every field below the top level, so that a table's headers can be matched in any spelling.</summary>
    public abstract string[] InnerFields { get; }

    /// <summary>
    /// What <c>size --find</c> takes, the default first. Any kind with nodes also takes the path of one node's servers.
    /// </summary>
    public virtual string[] Goals => [];

    /// <summary>
    /// The columns of a sweep's table, by path, unless others are asked for. One that is nowhere above 0 is left out.
    /// </summary>
    public virtual string[] SweepColumns =>
        ["utilization", "serviceLevel", "onTimeProbability", "meanResponse", "p95Response", "lossProbability"];

    /// <summary>What a sweep's plot or grid shows, unless other figures are asked for.</summary>
    public virtual string[] SweepPlots => ["meanResponse"];

    /// <param name="root">A mapping with none but <see cref="Fields"/>.</param>
    /// <param name="scale">Reads every time and rate.</param>
    public abstract LoadedSystem Read(Node root, TimeScale scale);

    /// <summary>Whether <see cref="Read"/> takes only microseconds, having nothing to fit or to solve.</summary>
    public virtual bool ReadsAtOnce(Node root) => false;

    /// <summary>Whether <see cref="Size"/> takes this value of <c>--find</c>.</summary>
    public virtual bool Finds(string goal) => Goals.Contains(goal);

    /// <summary>
    /// Answers <c>size</c>. The tree is as for <see cref="Read"/>, but may lack what is to be found. As it stands, it
    /// finds the top-level <c>servers</c> of a kind that has that goal.
    /// </summary>
    public virtual Answer Size(Node root, SizeRequest request, CancellationToken token) =>
        Finds(CountGoal.ServersField)
            ? CountSizer.Size(root, request, CountGoal.Servers(), token)
            : throw new InputException(
                SizeRequest.FindOption,
                "it is missing; name the servers to find, as in --find nodes.NAME.servers"
            );

    /// <summary>Whether systems that differ only at this path are offered to <see cref="PredictTogether"/>.</summary>
    public virtual bool SweepsInOnePass(PathStep[] path) => false;

    /// <summary>An answer for each system, from one pass; null where each must be answered alone after all.</summary>
    public virtual Answer[]? PredictTogether(LoadedSystem[] systems, PredictOptions options, CancellationToken token) =>
        null;

    /// <summary>The full form of a path, which may start with a class's name where that is no field's.</summary>
    public virtual PathStep[] Expand(Node root, PathStep[] path)
    {
        var first = path[0] with { Quoted = true };
        if (!path[0].Quoted && Array.IndexOf(Fields, first.Text) >= 0)
        {
            return path;
        }

        var classes = root["classes"] is { Kind: NodeKind.List } list ? list : new Node(NodeKind.List, 0);
        if (first.In(classes) is not null)
        {
            return [new("classes"), first, .. path[1..]];
        }

        string[] names = [.. Fields, .. classes.Children.Select(item => item["name"]?.AsText()).OfType<string>()];
        string advice = Wording.Suggest(first.Text, names);
        throw new InputException("", $"--set names {Wording.Quote(first.Text)}, which is no field or class; {advice}");
    }
}
