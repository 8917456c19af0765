namespace Surrogate.Formats;

/// <summary>The fields of one value of <c>kind</c>. Each reader also has a <c>Read</c> that gives its system.</summary>
internal abstract class KindReader
{
    /// <summary>The top-level fields that every kind has.</summary>
    protected static readonly string[] CommonFields = ["name", "kind", "timeUnit", "version"];

    public abstract string Name { get; }

    /// <summary>Every top-level field, the common ones too.</summary>
    public abstract string[] Fields { get; }

    /// <summary>Every field below the top level, so that a table's headers can be matched in any spelling.</summary>
    public abstract string[] InnerFields { get; }

    /// <summary>Whether reading takes only microseconds, having nothing to fit or to solve.</summary>
    public virtual bool ReadsAtOnce(Node root) => false;

    /// <summary>The values that say how often requests arrive: each is a rate, or else the mean gap.</summary>
    public virtual IEnumerable<(Node Value, bool IsGap)> RatesIn(Node root)
    {
        var classes = (root["classes"]?.Children ?? [root]).SelectMany(own => own.Children);
        var changes = (root["periods"]?.Children ?? []).SelectMany(period => period["set"]?.Children ?? []);
        return from field in classes.Concat(changes)
            let path = FieldPath.Parse(field.Key ?? "", out _)
            where path is [.., { Text: "rate" or "calls" }] and not [.., { Text: "service", Quoted: false }, _]
            select (field, false);
    }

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
