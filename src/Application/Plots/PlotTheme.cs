using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Surrogate.Application;

/// <summary>What every plot shares. Training compiles this file too.</summary>
internal static class PlotTheme
{
    // Left to itself, a Linux machine may pick a font with serifs.
    private static readonly string[] PlainFonts =
    [
        "Segoe UI",
        "Helvetica",
        "Liberation Sans",
        "Noto Sans",
        "DejaVu Sans",
        "Arial",
    ];

    public static void UsePlainFont() =>
        Fonts.Default = PlainFonts.Intersect(SKFontManager.Default.FontFamilies).FirstOrDefault(Fonts.Default);

    /// <summary>Ticks for an axis whose values are logarithms to base 10.</summary>
    public static NumericAutomatic Decades() =>
        new()
        {
            IntegerTicksOnly = true,
            MinorTickGenerator = new LogMinorTickGenerator(),
            LabelFormatter = power => Solvers.Require.Show(Math.Pow(10, power)),
        };
}
