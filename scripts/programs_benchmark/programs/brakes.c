/* Anti-lock braking: the pressure for one wheel, from 0 to 255, or -1 for a sensor fault. */

int decide(int vehicle_speed, int wheel_speed, int pedal, int deceleration, int last_pressure,
           int surface, int enabled, int reversing)
{
    int limit = surface == 0 ? 22 : surface == 1 ? 15 : 9;
    int slip = vehicle_speed - wheel_speed;
    int pressure = pedal * 3;
    if (wheel_speed > vehicle_speed + 900 && pedal >= 40)
        return -1;
    if (enabled && !reversing && vehicle_speed > 80 && pedal > 5) {
        if (slip * 100 > limit * vehicle_speed)
            pressure = deceleration >= 120 ? 0 : last_pressure - 35;
        else if (deceleration > 150 && slip > 0)
            pressure = last_pressure;
        else if (pressure > last_pressure + 50)
            pressure = last_pressure + 20;
    }
    if (pressure < 0)
        return 0;
    return pressure > 255 ? 255 : pressure;
}
