using System.Globalization;
using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>What the answers of <c>size</c> share, so that a file's systems make one table.</summary>
internal abstract class SizeAnswer(string? name, SizeRequest request) : Answer
{
    protected const string ErlangAssumes =
        "Erlang C, which assumes random arrivals, exponential service, no priorities and no loss,";

    protected string? Name => name;

    protected SizeRequest Request => request;

    /// <summary>What a report starts with.</summary>
    protected string Lead => name is { Length: > 0 } ? $"{name}: " : "";

    protected static string Whole(double number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public sealed override void WriteJson(JsonWriter json)
    {
        json.StartObject();
        json.Text("name", name);
        WriteFields(json);
        json.EndObject();
    }

    protected static string Servers(int count) => count == 1 ? "1 server" : $"{Whole(count)} servers";

    protected static string Cell(Target? target, QueueResult? result, TimeUnit? unit, bool withInterval = true) =>
        result is not null && target?.Figure is { } figure && figure.ValueIn(result) is { } value
            ? ResultText.Field(figure.FieldName, value, withInterval ? figure.IntervalIn(result) : null, unit)
            : "-";

    protected abstract void WriteFields(JsonWriter json);

    protected void WriteServers(JsonWriter json, int servers)
    {
        json.Figure("servers", servers);
        if (request.Staff(servers) is { } staff)
        {
            json.Figure("staff", staff);
        }
    }

    /// <summary>Lists each target with its figure in each of <paramref name="results"/>.</summary>
    protected void WriteTargets(
        JsonWriter json,
        IReadOnlyList<Target?> targets,
        params (string Field, QueueResult? Result)[] results
    )
    {
        Func<int, double?> ValuesIn(QueueResult? result) =>
            i => result is null ? null : targets[i]?.Figure.ValueIn(result);
        WriteTargets(json, Array.ConvertAll(results, each => (each.Field, ValuesIn(each.Result))));
    }

    /// <summary>
    /// Lists each target with the figure that each of <paramref name="columns"/> gives for its position.
    /// </summary>
    protected void WriteTargets(JsonWriter json, params (string Field, Func<int, double?> Value)[] columns)
    {
        json.StartList("targets");
        for (int i = 0; i < request.Targets.Count; i++)
        {
            json.StartObject();
            json.Text("target", request.Targets[i].Text);
            foreach (var (field, value) in columns)
            {
                json.Figure(field, value(i));
            }

            json.EndObject();
        }

        json.EndList();
    }

    protected string Staffing(int servers) =>
        request.Staff(servers) is { } staff
            ? $" With a shrinkage of {Require.Show(100 * request.Shrinkage!.Value)}%, schedule {Whole(staff)} staff."
            : "";

    /// <param name="servers">Null where there is no count.</param>
    /// <param name="found">The count or the load factor, as shown.</param>
    /// <param name="figure">Shows the figure of the target at a position.</param>
    /// <param name="result">Null where nothing arrives.</param>
    /// <param name="erlangC">Its answer, as shown.</param>
    protected AnswerRow ToRow(int? servers, string found, Func<int, string> figure, QueueResult? result, string erlangC)
    {
        List<(string, string)> cells = [(request.FindsLoad ? "load factor" : "servers", found)];
        if (request.Shrinkage is not null)
        {
            cells.Add(("staff", servers is { } count ? Whole(request.Staff(count)!.Value) : "-"));
        }

        cells.AddRange(request.Targets.Select((target, i) => (target.Text, figure(i))));
        cells.Add(("busy", result is null ? "-" : Figures.Share(result.Utilization)));
        cells.Add(("Erlang C", erlangC));
        cells.Add(("method", result?.Method ?? "-"));
        return new(name, cells, result?.Warnings ?? []);
    }
}
