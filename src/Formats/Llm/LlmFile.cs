namespace Surrogate.Formats;

/// <summary>Writes a fitted service as a system file, in seconds. Whatever is null is left out.</summary>
/// <param name="Fleet">The replicas and their limits.</param>
/// <param name="HasEngine">False where the fleet's engine only stands in for one.</param>
/// <param name="Traffic">The fields of the arrivals and the classes.</param>
internal sealed record LlmFile(LlmSystem Fleet, bool HasEngine, FieldMap Traffic)
{
    /// <summary>The traffic of a system that was fitted to a log.</summary>
    public static FieldMap TrafficOf(LlmSystem system)
    {
        var fields = new FieldMap { { "arrivals", FittedFile.Fields(system.Arrivals) } };
        if (system.Classes is [{ Name: null } lone])
        {
            fields.AddRange(Fields(lone));
        }
        else
        {
            fields.Add("classes", system.Classes.Select(Fields).ToArray());
        }

        return fields;
    }

    /// <summary>Some fields of a tree, as they stand.</summary>
    public static FieldMap Copy(Node map, params IEnumerable<string> keys)
    {
        static object Value(Node node) =>
            node.Kind == NodeKind.Map ? Copy(node, node.Children.Select(child => child.Key!))
            : node.Kind == NodeKind.List ? node.Children.Select(Value).ToArray()
            : node.IsNumber(out double number) ? number
            : node.Text;

        var fields = new FieldMap();
        foreach (string key in keys)
        {
            fields.Add(key, map[key] is { } node ? Value(node) : null);
        }

        return fields;
    }

    public FieldMap ToFields()
    {
        var fields = new FieldMap
        {
            { "kind", LlmReader.KindName },
            { "name", Fleet.Name },
            { "timeUnit", TimeUnit.Second },
            { "replicas", Fleet.Replicas },
            { "balancer", Fleet.Balancer == default ? null : FleetReader.Balancers[(int)Fleet.Balancer] },
            { LlmSystem.MaxBatchField, Fleet.MaxBatch },
            { LlmSystem.MaxCachedTokensField, Fleet.MaxCachedTokens },
            { LlmSystem.MaxStepTokensField, Fleet.MaxStepTokens },
            { "buffer", Fleet.Buffer },
            { Percentile.ListField, Fleet.Percentiles.Count > 0 ? Fleet.Percentiles.ToArray() : null },
            { "engine", HasEngine ? Fields(Fleet.Engine) : null },
        };
        fields.AddRange(Traffic);
        fields.Add(UncertaintyReader.Field, Fleet.Uncertainty is { } known ? Fields(known) : null);
        return fields;
    }

    private static FieldMap Fields(LlmEngine engine) =>
        new()
        {
            { "step", engine.Step },
            { "perToken", engine.PerToken },
            { "perCachedToken", engine.PerCachedToken },
            { "overhead", engine.Overhead },
            { "perTokenPair", engine.PerTokenPair > 0 ? engine.PerTokenPair : null },
            { "overheadSteps", engine.OverheadSteps > 0 ? engine.OverheadSteps : null },
        };

    private static FieldMap Fields(LlmUncertainty known)
    {
        var errors = new FieldMap();
        errors.AddRange(known.Errors.Select(error => (error.Key, (object)error.Value)));
        return new()
        {
            { "errors", errors },
            { "rate", known.Rate },
            { "work", known.Work },
            { LlmReader.Prompt, new[] { known.Prompt.Low, known.Prompt.High } },
            { LlmReader.Output, new[] { known.Output.Low, known.Output.High } },
        };
    }

    private static FieldMap Fields(LlmClass own)
    {
        var fields = new FieldMap
        {
            { "name", own.Name },
            { "priority", own.Priority },
            { "rate", own.Rate },
        };
        fields.AddRange(
            own.Lengths is [var only] ? Fields(only) : [(LlmReader.Mix, own.Lengths.Select(Fields).ToArray())]
        );
        return fields;
    }

    private static FieldMap Fields(TokenLengths lengths) =>
        new()
        {
            { "share", lengths.Share < 1 ? Math.Round(lengths.Share, 6) : null },
            { LlmReader.Prompt, FittedFile.Fields(lengths.Prompt) },
            { LlmReader.Output, FittedFile.Fields(lengths.Output) },
        };
}
