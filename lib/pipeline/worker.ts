import { serve } from "../base/pool.ts";
import { BUILD_WORK } from "./tasks.ts";

serve(BUILD_WORK);
