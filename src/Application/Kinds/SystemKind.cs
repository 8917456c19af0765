using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// A value of <c>kind</c>: what each operation does with it. Listing it in <see cref="SystemReader"/> gives it to every
/// command.
/// </summary>
internal abstract class SystemKind(KindReader reader)
{
    public KindReader Reader => reader;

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

    /// <param name="root">A mapping with none but the reader's fields.</param>
    /// <param name="scale">Reads every time and rate.</param>
    public abstract LoadedSystem Read(Node root, TimeScale scale);

    /// <summary>Whether <see cref="Size"/> takes this value of <c>--find</c>.</summary>
    public virtual bool Finds(string goal) => Goals.Contains(goal);

    /// <summary>
    /// Answers <c>size</c>. The tree is as for <see cref="Read"/>, but may lack what is to be found. As it stands, it
    /// finds the top-level <c>servers</c> of a kind that has that goal.
    /// </summary>
    public virtual Answer Size(Node root, SizeRequest request, CancellationToken token) =>
        Finds(CountGoal.ServersField)
            ? CountGoal.Servers().Find(root, request, token)
            : throw new InputException(
                SizeRequest.FindOption,
                "it is missing; name the servers to find, as in --find nodes.NAME.servers"
            );

    /// <summary>Whether systems that differ only at this path are offered to <see cref="PredictTogether"/>.</summary>
    public virtual bool SweepsInOnePass(PathStep[] path) => false;

    /// <summary>An answer for each system, from one pass; null where each must be answered alone after all.</summary>
    public virtual ResultAnswer[]? PredictTogether(
        LoadedSystem[] systems,
        PredictOptions options,
        CancellationToken token
    ) => null;
}
