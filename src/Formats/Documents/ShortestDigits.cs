using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// Writes a finite double with the fewest digits that read back exactly. The framework's formatter would cost more than
/// the prediction that it prints, so usual sizes take a path in exact integer arithmetic.
/// </summary>
internal static class ShortestDigits
{
    public const int LongestText = 32;

    private static readonly ulong[] PowersOfFive = Powers();

    /// <returns>The bytes written.</returns>
    public static int Write(double value, Span<byte> text)
    {
        // Here the powers of five fit 64 bits, and no boundary between two doubles falls on a whole number below.
        if (value is not (>= 1e-10 and < 1e15))
        {
            value.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
            return written;
        }

        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong fraction = bits & ((1UL << 52) - 1);
        ulong quarters = 4 * (fraction | 1UL << 52);
        int binaryExponent = (int)(bits >> 52) - 1023;

        // Times 10^places, the value has 17 or 18 digits, and the whole numbers from low to high all read back as it.
        int places = 16 - (binaryExponent * 78913 >> 18);
        int shift = 54 - binaryExponent - places;
        ulong five = PowersOfFive[places];
        ulong low = Scale(quarters - (fraction == 0 ? 1UL : 2UL), five, shift) + 1;
        ulong high = Scale(quarters + 2, five, shift);
        ulong twice = Scale(quarters, five, shift - 1);
        for (; (low + 9) / 10 <= high / 10; places--)
        {
            low = (low + 9) / 10;
            high = high / 10;
            twice = twice / 10;
        }

        Math.Clamp((twice + 1) / 2, low, high).TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return PlacePoint(text, length, length - places);
    }

    private static ulong Scale(ulong number, ulong factor, int shift) =>
        (Math.BigMul(number, factor, out ulong low) << (64 - shift)) | (low >> shift);

    /// <summary>
    /// Makes the digits that start the text a number with <paramref name="whole"/> of them before its point.
    /// </summary>
    private static int PlacePoint(Span<byte> text, int length, int whole)
    {
        if (whole >= length)
        {
            text[length..whole].Fill((byte)'0');
            return whole;
        }

        if (whole > 0)
        {
            text[whole..length].CopyTo(text[(whole + 1)..]);
            text[whole] = (byte)'.';
            return length + 1;
        }

        if (whole > -5)
        {
            text[..length].CopyTo(text[(2 - whole)..]);
            "0.0000"u8[..(2 - whole)].CopyTo(text);
            return length + 2 - whole;
        }

        length = PlacePoint(text, length, 1);
        text[length++] = (byte)'E';
        (whole - 1).TryFormat(text[length..], out int exponent, "00", CultureInfo.InvariantCulture);
        return length + exponent;
    }

    private static ulong[] Powers()
    {
        ulong[] powers = new ulong[28];
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = i == 0 ? 1 : 5 * powers[i - 1];
        }

        return powers;
    }
}
