using System.Text;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>Reads a ranges file that has a <c>system</c>, the fields of it to vary, and the figures to learn.</summary>
internal static class TemplateFile
{
    // Versions 1 and 2 of a ranges file know only the queue's own ranges.
    private const int Version = 3;

    private const int Probes = 64;
    private const int ProbeCustomers = 20_000;

    private static readonly string[] OwnFields = ["system", "vary", "learn"];
    private static readonly string[] Fields = [.. OwnFields, "sampling", "version"];
    private static readonly string[] UsualFigures = [FieldNames.MeanResponse, FieldNames.P99Response];

    /// <summary>Null for a ranges file of the queue's own.</summary>
    /// <param name="stream">Its bytes.</param>
    /// <param name="path">What messages call it. A system's file is looked for beside it.</param>
    /// <param name="warn">Told of any guess.</param>
    /// <param name="token">Stops the short simulation that shows which figures there are.</param>
    /// <exception cref="InputException">The file is wrong, or its ranges hold no system.</exception>
    public static SystemTemplate? Read(Stream stream, string path, Action<string> warn, CancellationToken token)
    {
        List<string> guesses = [];
        Document[] documents = [.. DocumentReader.Read(stream, path, guesses.Add).Take(2)];
        if (documents.Length == 0 || !documents[0].Read(root => OwnFields.Any(key => root.Find(key) is not null)))
        {
            return null;
        }

        guesses.ForEach(warn);
        return documents is [_, var second]
            ? second.Read<SystemTemplate>(root => throw root.Error("a second set of ranges starts here; keep one"))
            : documents[0].Read(root => Read(root, Path.GetDirectoryName(path) ?? "", warn, token));
    }

    public static string ToJson(Node node)
    {
        var json = new JsonWriter();
        json.Tree(null, node);
        return Encoding.UTF8.GetString(json.Written);
    }

    private static SystemTemplate Read(Node root, string folder, Action<string> warn, CancellationToken token)
    {
        root.RequireVersion(Version);
        root.AsMap(Fields);
        var given = root.Needed("system", "a system's file, or the system itself");
        var system = given.Kind == NodeKind.Map ? given.Clone() : ReadSystem(given, folder, warn);
        var reader = given.Build(() => SystemReader.Prepare(system, []).Reader);
        var asked = ReadFigures(root["learn"]);
        given.Build(() =>
        {
            AskedPercentiles.AddTo(system, reader, asked.Select(each => each.Figure.Field));
            return system;
        });
        var vary = root.Needed("vary", "the fields that vary, such as {servers: [2, 40], load: [0.3, 0.9]}");
        var template = new SystemTemplate(ToJson(system), null, VaryReader.Read(vary, system, reader), [])
        {
            IsAdaptive = root["sampling"]?.AsChoice(["adaptive", "even"]) != 1,
        };
        template = VaryReader.WithCounts(template);
        var (unit, result) = Probe(template, vary, token);
        if (template.LoadIndex >= 0 && TemplateSystems.Of(template).FixedRate < 0)
        {
            throw vary[VariedField.LoadPath]!.Error("it multiplies every rate, and every rate is varied too; keep one");
        }

        return template with
        {
            TimeUnit = unit?.Symbol,
            Learn = asked.Length > 0 ? Resolve(asked, result) : Usual(root, result),
        };
    }

    private static Node ReadSystem(Node given, string folder, Action<string> warn)
    {
        string path = Path.Combine(
            folder,
            given.Kind == NodeKind.Text ? given.Text : throw given.Unexpected("a system's file, or the system itself")
        );
        try
        {
            using var stream = InputFile.Open(path);
            return SystemReader.Documents(stream, path, warn).Take(2).ToArray() is [var only]
                ? only.Read(system => (SystemReader.Prepare(system, []), system).system)
                : throw new InputException("", "it holds several systems; give a file with one").At(path);
        }
        catch (InputException error)
        {
            throw given.Error(error.Message);
        }
    }

    private static (Node Node, FigurePath Figure)[] ReadFigures(Node? learn)
    {
        IReadOnlyList<Node> items =
            learn is null ? []
            : learn.Kind == NodeKind.List ? learn.Children
            : [learn];
        return learn is not null && items.Count is 0 or > SystemTemplate.MostLearned
            ? throw learn.Error($"there are {items.Count}; give from 1 to {SystemTemplate.MostLearned} figures")
            : [.. items.Select(item => (item, ReadOne(item)))];

        static FigurePath ReadOne(Node item) =>
            FieldPath.Parse(item.AsText(), out int end) is not null && end == item.AsText().Length
                ? FigurePath.Parse(item.AsText())
                : throw item.Unexpected("a figure, such as p95Response or checkout.meanWait");
    }

    // Only a result can show which figures there are. It also shows a mistake in the file before any long work starts.
    private static (TimeUnit? Unit, ResultPart Result) Probe(
        SystemTemplate template,
        Node vary,
        CancellationToken token
    )
    {
        var systems = TemplateSystems.Of(template);
        var random = new ScalarRandom(1);
        Exception? first = null;
        for (int probe = 0; probe < Probes; probe++)
        {
            try
            {
                var system = systems.Build([.. template.Vary.Select(field => field.At(random.Uniform()))]);
                long customers = (long)Math.Ceiling(ProbeCustomers / system.CustomerCost);
                return (
                    system.Unit,
                    system.Simulate(new() { Customers = customers, Threads = 1 }, token).Result.ToParts()
                );
            }
            catch (Exception error) when (error is InputException or ConvergenceException)
            {
                first ??= error;
            }
        }

        throw vary.Error(
            $"none of {Probes} systems in these ranges can be simulated. The first says: {first!.Message}"
        );
    }

    private static LearnedField[] Resolve((Node Node, FigurePath Figure)[] asked, ResultPart result)
    {
        List<LearnedField> learned = [];
        foreach (var (node, figure) in asked)
        {
            var field = figure.Lack(result) is { } problem
                ? throw node.Error(problem)
                : Describe(figure, result)
                    ?? throw node.Unexpected("a single figure, and not part of a list or interval");
            if (
                learned.Find(other => other.Field == field.Field && other.Key.Place.SequenceEqual(field.Key.Place)) is
                { } same
            )
            {
                throw node.Error($"{node.Shown} is the same figure as {Wording.Quote(same.Path)}; keep one of them");
            }

            learned.Add(field);
        }

        return [.. learned];
    }

    private static LearnedField[] Usual(Node root, ResultPart result) =>
        UsualFigures.Select(name => Describe(FigurePath.Parse(name), result)).OfType<LearnedField>().ToArray()
            is [_, ..] usual
            ? usual
            : throw new InputException(root.PathOf("learn"), "it is missing; give the figures to learn, as a list");

    private static LearnedField? Describe(FigurePath figure, ResultPart result)
    {
        if (figure.KeyIn(result) is not { Aspect: FigureAspect.Value } key)
        {
            return null;
        }

        List<ResultStep> place = [];
        var part = result;
        foreach (var (group, index) in key.Place)
        {
            place.Add(new(group, index, index is null ? [] : [.. part.Lists[group].Select(item => item.Name)]));
            part = index is null ? part.Parts[group] : part.Lists[group][index.Value];
        }

        return new(figure.Text, place, key.Field, figure.Measure == Measure.Share);
    }
}
