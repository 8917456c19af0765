using Surrogate.Planning;

namespace Surrogate.Application;

/// <summary>A target on any figure of any kind's result. The first result that has the figure gives its key.</summary>
internal sealed class PathTarget(string text, FigurePath figure, Threshold threshold) : ITarget
{
    private FigureKey? key;

    public FigurePath Figure => figure;

    public string Path => figure.Text;

    public string Field => figure.Field;

    public Threshold Threshold => threshold;

    public Reading? ReadIn(SystemResult result)
    {
        var parts = result.ToParts();
        key ??= figure.KeyIn(parts);
        return key is null ? null : parts[key];
    }

    /// <exception cref="InputException">The result has no such figure.</exception>
    public void RequireIn(SystemResult result)
    {
        if (figure.Lack(result.ToParts()) is { } problem)
        {
            throw TargetText.Refuse(text, problem);
        }
    }

    public override string ToString() => text;
}
