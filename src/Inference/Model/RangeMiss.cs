namespace Surrogate.Inference;

/// <summary>The first field that puts a system outside a model's ranges.</summary>
/// <param name="Field">Its path, or what it is called where it is derived.</param>
/// <param name="Problem">A clause that follows the field's name.</param>
internal sealed record RangeMiss(string Field, string Problem)
{
    public RangeMiss Under(string parent) => this with { Field = $"{parent}.{Field}" };

    public override string ToString() => $"{Field} {Problem}";
}
