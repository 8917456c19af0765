namespace Surrogate.Application;

/// <summary>A whole-number field that <c>size</c> can find.</summary>
/// <param name="Path">As <c>--set</c> takes it. Its last step names the answer in the result.</param>
/// <param name="Noun">What is counted, in the singular.</param>
/// <param name="WantsMost">Whether the most that meet the targets are wanted, rather than the fewest.</param>
/// <param name="Most">The largest count that the field takes.</param>
internal sealed record CountGoal(string Path, string Noun, bool WantsMost, int Most)
{
    public const string ServersField = "servers";

    public int Least { get; init; } = 1;

    /// <summary>Beyond this count, figures that a doubling hardly moves will move no further.</summary>
    public double Plateau { get; init; } = double.PositiveInfinity;

    /// <summary>Gives the system that has a count, where that takes more than setting the field.</summary>
    public Func<int, LoadedSystem>? Build { get; init; }

    public string Field => Path[(Path.LastIndexOf('.') + 1)..];

    /// <summary>The fewest servers, at the top level or at a path such as <c>nodes.db.servers</c>.</summary>
    public static CountGoal Servers(string path = ServersField) =>
        new(path, "server", WantsMost: false, Limits.Servers);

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

    public string Counted(int count) => ResultText.Counted(count, Noun);
}
